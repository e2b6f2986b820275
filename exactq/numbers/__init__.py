"""Numbers under one contract: whatever comes out encloses the truth."""
