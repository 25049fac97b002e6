"""The two things that mix: refrigerants and oils."""
