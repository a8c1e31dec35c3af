"""Public names may be added, and never lost. `./dev surface` writes a release's list."""

import pytest

from odoo.addons.invoice_run.tests.common import BillingCase

from devenv import releases, surface


class TestSurface(BillingCase):
    def test_every_released_name_stays(self):
        for version in releases.RELEASES:
            released = releases.surface_file(version).read_text().splitlines()
            self.assertTrue(released)
            if lost := surface.lost(self.env, released):
                self.fail("\n".join([f"Lost or changed since release {version}:", *lost]))

    def test_each_kind_of_loss_is_seen(self):
        gone = [
            "command run --gone",
            "field invoice.run.gone char",
            "field invoice.run.date datetime",
            "field invoice.run.item_ids one2many res.partner",
            "import odoo.addons.invoice_run.gone.DAY",
            "import odoo.addons.invoice_run.rules.periods.GONE",
            "method gone.action_stop(self)",
            "method invoice.run.action_gone(self)",
            "method invoice.run.action_stop(self, gone)",
            "method invoice.run.action_stop()",
            "model gone",
            "parameter invoice_run.gone",
            "route /gone GET",
            "selection invoice.run.state gone",
            "xmlid invoice_run.gone ir.cron",
        ]
        kept = ["field res.partner.name char", "method sale.subscription.action_pause(self)"]
        self.assertEqual(surface.lost(self.env, gone + kept), gone)


@pytest.mark.parametrize(
    ("new", "compatible"),
    [
        ("(a, b=, c=, *, key=)", True),
        ("(a=, b=, key=, **more)", True),
        ("(a, *, key=)", False),
        ("(a, b=)", False),
        ("(a, renamed=, *, key=)", False),
        ("(b=, a=, *, key=)", False),
        ("(a, c=, b=, *, key=)", False),
        ("(a, *, b=, key=)", False),
        ("(a, b, *, key=)", False),
        ("(a, b=, *, key=, c)", False),
    ],
)
def test_arguments_may_only_gain_optional_ones(new, compatible):
    assert surface.accepts("(a, b=, *, key=)", new) == compatible
