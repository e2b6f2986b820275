from exactq.tabular.cells import counts as counts
