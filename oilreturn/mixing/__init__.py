"""From a refrigerant and an oil to the film on the pipe wall."""
