"""One module for each row of the table, with `measure(stack_name)`, which yields its figures."""
