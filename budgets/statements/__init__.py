"""An uncertainty and a decision for each routine result, from the budget in force."""
