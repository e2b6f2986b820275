from exactq.tabular.parse.objects import plain as plain
