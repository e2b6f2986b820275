# Value iteration for Erlang 2 service, on a fixed 100 states. Usage: Rscript solver.R RHO C F
given <- as.numeric(commandArgs(trailingOnly = TRUE))
rho <- given[1]; wait <- given[2]; f <- given[3]
state <- 0:99
P <- outer(state, state, function(i, j) dnbinom(j - i + 1, size = 2, mu = rho))
stop_cost <- pmin(state, f)
V <- stop_cost
repeat {
  before <- V
  V <- pmin(stop_cost, wait + f + as.vector(P %*% (V - f)))
  V[1] <- 0
  if (max(abs(V - before)) < 1e-6) break
}
write.csv(data.frame(state, V), row.names = FALSE)
