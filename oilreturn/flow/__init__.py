"""From the film to the flow in a riser, and to the limit of oil return."""
