"""Writes the numpy_*, pandas_* and python_* files. Run it in tests/tabular/files."""

from pathlib import Path
from pprint import pformat


def main():
    import numpy as np
    import pandas as pd

    waiting = [2.962055763191004, 3.872125467179757, 4.7172125971657, 5.481071509648128]
    V = np.array([0, 1, 2, *waiting, 6.143395150251163, 6.678799701004956, 7, 7, 7])
    action = list("EEEWWWWWWLLL")
    frame = pd.DataFrame({"state": range(12), "V": V, "action": action})
    texts = {
        "pandas_to_string": frame.to_string(),
        "pandas_no_index": frame.to_string(index=False),
        "pandas_state_index": frame.set_index("state").to_string(),
        "pandas_series": frame["V"],
        "pandas_to_dict": frame.to_dict(),
        "pandas_table_json": frame.to_json(orient="table"),
        "python_list": list(V),
        "python_dict": dict(enumerate(V.tolist())),
        "python_pprint": pformat({"V": V, "policy": action, "converged": True}),
        "python_tuple": (V.tolist(), action),
        "python_labelled": f"Solved in 40 steps\nV = {V}\npolicy: {np.array(action)}\ns=2, t=9",
        "python_lines": "\n".join(f"State {i}: V = {V[i]}, action {action[i]}" for i in range(12)),
        "numpy_repr": repr(V.astype(np.float32)),
    }
    for name, text in texts.items():
        Path(f"{name}.txt").write_text(f"{text}\n")
    frame.set_index("state").iloc[::-1].to_parquet("pandas.parquet")
    records = np.array(list(zip(V, action, strict=True)), [("V", "f8"), ("action", "U1")])
    with open("numpy_format_3.npy", "wb") as stream:
        np.lib.format.write_array(stream, records, version=(3, 0))


if __name__ == "__main__":
    main()
