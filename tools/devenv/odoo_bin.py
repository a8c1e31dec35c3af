"""Odoo's command line as a file: with workers, Odoo starts its own program again by its path."""

import odoo.cli

if __name__ == "__main__":
    odoo.cli.main()
