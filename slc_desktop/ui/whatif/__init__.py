"""The What If page: scenarios and sensitivity, solved in the background."""
