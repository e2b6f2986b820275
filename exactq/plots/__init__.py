"""Pictures of results. Doubles only place the ink; every action drawn was decided exactly."""
