"""Profiles and direct debits are addons that do not know each other."""

from odoo import Command

from odoo.addons.monthly_invoice.tests.common import DebitCase


class TestProfileDebits(DebitCase):
    def test_a_profiles_invoices_are_collected_without_editing_them(self):
        usual, own = self.bank.create(
            [{"name": n, "code": n, "type": "sale"} for n in ("DD", "TEL")]
        )
        self.company.direct_debit_sale_journal_id = usual
        self.customer.property_payment_term_id = self.term(6)
        values = {
            "partner_id": self.customer.id,
            "category_id": self.category.id,
            "autosend": True,
            "item_ids": [Command.create({"name": "Care", "price_unit": 90})],
        }
        profiles = self.env["invoice.recurring.profile"].create(
            [values, values | {"journal_id": own.id, "frequency": "3m"}]
        )
        profiles.action_invoice_now()
        self.assertEqual(
            [profile.claim_ids.move_id.journal_id for profile in profiles], [usual, own]
        )
        self.assertEqual(self.collect().collection_ids.mapped("amount"), [90, 30])
