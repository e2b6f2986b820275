from exactq.tabular.parse.shapes import fills_r_lines as fills_r_lines
from exactq.tabular.parse.shapes import unfolded as unfolded
