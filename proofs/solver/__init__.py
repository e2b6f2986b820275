"""The identities and shortcuts that the solver rests on."""
