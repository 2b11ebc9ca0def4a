"""The tablet under the crane. On these pages green means one thing: an approval that stands now."""
