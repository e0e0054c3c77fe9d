"""From the uncertainties of the inputs to that of the measurand."""
