from odoo import Command

from odoo.addons.invoice_run.tests.common import INVOICING, MANAGER, BillingCase

TAXED_AND_NOT = [
    {"name": "Care", "price_unit": 100},
    {"name": "Fees", "price_unit": 50, "apply_tax": False},
]


class ProfileCase(BillingCase):
    today = "2027-01-31"

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.profiles = cls.env["invoice.recurring.profile"]
        cls.clerk = cls.new_user("clerk", INVOICING)
        cls.manager = cls.new_user("manager", MANAGER)

    @classmethod
    def new_profile(cls, items=TAXED_AND_NOT, user=None, **values):
        values = {"partner_id": cls.customer.id, **values}
        values["item_ids"] = [Command.create(item) for item in items]
        return cls.profiles.with_user(user or cls.manager).create(values)

    def bill(self, on=None):
        if on:
            self.travel(on)
        self.profiles._cron_create_invoices()
        self.env.invalidate_all()

    def dates(self, profile):
        return sorted(claim.key for claim in profile.claim_ids if claim.move_id)

    def invoice(self, profile):
        self.bill()
        self.assertEqual(self.runs().item_ids.filtered("reason").mapped("reason"), [])
        return profile.claim_ids.move_id.with_env(self.env).ensure_one()
