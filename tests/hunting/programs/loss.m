% The loss of an M/D/1/K queue, from its embedded chain. Usage: octave -q loss.m RHO K
given = str2double(argv());
rho = given(1); K = given(2);
a = exp(-rho) * cumprod([1, rho ./ (1:K)]);
P = zeros(K);
for i = 0:K-1
  low = max(i - 1, 0);
  P(i+1, low+1:K-1) = a(1:K-1-low);
  P(i+1, K) = 1 - sum(P(i+1, :));
end
after = [P' - eye(K); ones(1, K)] \ [zeros(K, 1); 1];
printf("loss = %.17g\n", 1 - 1 / (after(1) + rho));
