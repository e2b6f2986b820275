"""Write the certificate of a proof, for the checker that shares no code with the prover."""
