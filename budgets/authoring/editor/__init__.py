"""The form in which a budget is typed. Its state is the draft's document, so the two never differ."""
