"""The entries that a job makes in bulk are those that Odoo makes one at a time."""

from odoo import Command

from odoo.addons.monthly_invoice_sepa.tests.common import SepaCase

# Everything stored is compared, except what only says when and as which row it was written.
INCIDENTAL = {"id", "create_date", "write_date", "inalterable_hash", "access_token"}
# Odoo's own synchronising sets this; it only steers the automatic posting of vendor bills.
INCIDENTAL.add("is_manually_modified")
NUMBERED_BY_ROW = {"matching_number"}
MODELS = ("account.move", "account.move.line", "account.payment", "account.partial.reconcile")


class TestBulkEqualsPlain(SepaCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.env.user.group_ids |= cls.env.ref("account.group_account_user")  # to check the hashes
        cls.company.restrictive_audit_trail = True
        journals = cls.env["account.journal"].search([("type", "in", ["sale", "bank"])])
        journals.restrict_mode_hash_table = True
        franc = cls.env.ref("base.CHF")
        rates = [{"name": "2027-01-01", "rate": 0.937}, {"name": "2027-03-11", "rate": 0.95}]
        franc.write({"active": True, "rate_ids": [Command.create(rate) for rate in rates]})
        francs = cls.pricelist.copy({"currency_id": franc.id})
        tag = cls.env["account.account.tag"].create({"name": "Base", "applicability": "taxes"})
        added = cls.company.account_sale_tax_id
        bases = added.repartition_line_ids.filtered(lambda line: line.repartition_type == "base")
        bases.tag_ids = tag
        included = added.copy({"amount": 5.5, "price_include_override": "tax_included"})
        plan = cls.env["account.analytic.plan"].create({"name": "Regions"})
        north = cls.env["account.analytic.account"].create({"name": "North", "plan_id": plan.id})
        cls.subscriptions = cls.env["sale.subscription"]
        for number in range(6):
            customer = cls.new_customer(f"Customer c{number}")
            cls.sign(customer)
            lines = [
                {"price_unit": 1000.07 + number, "tax_ids": added.ids, "discount": 7 * number},
                {"price_unit": 33.333, "tax_ids": (included | added[: number % 2]).ids},
            ]
            cls.subscriptions |= cls.subscribe(
                cls.three_years,
                partner_id=customer.id,
                pricelist_id=(francs if number > 3 else cls.pricelist).id,
                payment_term_id=cls.term(6).id,
                sale_subscription_line_ids=[
                    Command.create({"product_id": cls.product.id, "product_uom_qty": 3, **line})
                    for line in lines
                ],
            )
        cls.env["account.analytic.distribution.model"].create(
            {"partner_id": customer.id, "analytic_distribution": {north.id: 100}}
        )
        extra = {"name": "Set-up", "term": 3, "tax_ids": added.ids, "product_id": cls.product.id}
        cls.env["giscedata.extra.line"].create(
            [
                extra | {"polissa_id": subscription.id, "price_unit": price}
                for subscription, price in zip(cls.subscriptions[::2], (3.13, -60, 90), strict=True)
            ]
        )

    def books(self):
        """Rows with each link replaced by the place of its target, since ids differ."""
        found = {name: self.env[name].search([], order="id") for name in MODELS}
        found["account.move"] = found["account.move"].sorted("name")
        found["account.move.line"] = found["account.move.line"].sorted(lambda item: item.move_name)
        places = found["account.move.line"].ids
        found["account.partial.reconcile"] = found["account.partial.reconcile"].sorted(
            lambda part: (places.index(part.debit_move_id.id), places.index(part.credit_move_id.id))
        )

        def value(record, field):
            content = record[field.name]
            if not field.relational:
                return bool(content) if field.name in NUMBERED_BY_ROW else content
            if content._name in found:
                return sorted(found[content._name].ids.index(id_) for id_ in content.ids)
            made_now = (
                content and "create_date" in content and content[0].id > self.before[content._name]
            )
            return len(content) if made_now else content.ids

        return [
            {
                field.name: value(record, field)
                for field in record._fields.values()
                if field.store and field.name not in INCIDENTAL and field.type != "one2many"
            }
            for records in found.values()
            for record in records
        ]

    def month_end(self):
        with self.env.cr.savepoint() as savepoint:
            self.daily_job()
            self.collect(date_to="2027-04-30")
            self.collect(date_to="2027-04-30", payment_method_line_id=self.method.id)
            self.assertEqual(
                self.env["account.payment"].search_count([("is_reconciled", "=", True)]), 12
            )
            checks = self.company._check_hash_integrity()["results"]
            self.assertEqual({check["status"] for check in checks} - {"no_data"}, {"verified"})
            books = self.books()
            savepoint.rollback()
        return books

    def test_extra_lines_foreign_currency_hashes_and_audit_trail(self):
        linked = {
            f.comodel_name for name in MODELS for f in self.env[name]._fields.values() if f.store
        }
        self.before = {
            name: self.env[name]
            .with_context(active_test=False)
            .search([], order="id desc", limit=1)
            .id
            for name in linked - {None}
        }
        in_bulk = self.month_end()
        self.set_limits(chunk_size=1, plain_path=1)
        one_at_a_time = self.month_end()
        self.assertGreater(len(in_bulk), 150)
        differences = [
            (bulk.get("move_name") or bulk.get("name"), name, value, plain[name])
            for bulk, plain in zip(in_bulk, one_at_a_time, strict=True)
            for name, value in bulk.items()
            if value != plain[name]
        ]
        assert differences == []
