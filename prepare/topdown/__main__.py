"""Print the comparisons in docs/how-to/plugin-topdown.md: `python -m prepare.topdown`."""

from prepare.topdown.comparison import beside_bottom_up, beside_the_paper

if __name__ == "__main__":
    for table in (beside_the_paper(), beside_bottom_up()):
        print(table.to_string(float_format="{:.3f}".format), end="\n\n")
