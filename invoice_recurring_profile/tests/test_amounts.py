from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from odoo import Command
from odoo.exceptions import ValidationError
from odoo.tests import Form

from .common import ProfileCase

TOTALS = ("subtotal", "discount_amount", "tax_amount", "tax2_amount", "total")
ITEMS = st.fixed_dictionaries(
    {
        "name": st.just("Item"),
        "price_unit": st.integers(-20_000, 9_999_999).map(lambda number: number / 1000),
        "quantity": st.sampled_from([1, 3, 0.5, 2.25, 0.333, 17]),
        "apply_tax": st.sampled_from([True, True, False]),
    }
)


class TestAmounts(ProfileCase):
    def totals(self, profile):
        return [round(profile[name], 2) for name in TOTALS]

    def test_the_discount_comes_before_both_taxes(self):
        profile = self.new_profile(discount=10, tax=20, tax2=5)
        self.assertEqual(self.totals(profile), [150, 15, 18, 4.5, 157.5])
        profile.tax_on_tax = True
        self.assertEqual(self.totals(profile), [150, 15, 18, 5.4, 158.4])
        self.assertAlmostEqual(self.invoice(profile).amount_total, 158.4)

    def test_totals_are_the_invoices_to_the_cent(self):
        yen = self.env.ref("base.JPY")
        yen.active = True

        @settings(max_examples=40, phases=[Phase.generate])
        @given(
            items=st.lists(ITEMS, min_size=1, max_size=5),
            rounding=st.sampled_from(["round_globally", "round_per_line"]),
            discount=st.sampled_from([10, 0, 33.33, 100]),
            tax=st.sampled_from([20, 5, 0, 9.975]),
            tax2=st.sampled_from([5, 20, 0, -15]),
            tax_on_tax=st.booleans(),
            currency_id=st.sampled_from([self.euro.id, yen.id]),
        )
        def check(items, rounding, **values):
            self.company.tax_calculation_rounding_method = rounding
            profile = self.new_profile(items, **values)
            invoice = self.invoice(profile)
            sign = 1 if invoice.move_type == "out_invoice" else -1
            booked = [
                -sum(line.amount_currency for line in invoice.line_ids if line.tax_line_id & tax)
                for tax in (profile.tax_id, profile.tax2_id)
            ]
            untaxed = sign * invoice.amount_untaxed
            expected = [untaxed + profile.discount_amount, profile.subtotal - untaxed, *booked]
            expected.append(sign * invoice.amount_total)
            self.assertEqual(self.totals(profile), [round(amount, 2) for amount in expected])
            profile.unlink()

        check()

    def test_a_fine_quantity_is_not_rounded(self):
        profile = self.new_profile([{"name": "Hours", "price_unit": 1000, "quantity": 1.125}])
        line = self.invoice(profile).invoice_line_ids
        self.assertEqual((line.price_subtotal, line.name), (1125, "Hours\n1.125 × 1000"))

    def test_the_companys_tax_is_reused(self):
        count = self.env["account.tax"].search_count([])
        profile = self.new_profile(user=self.clerk, tax=15)
        self.assertEqual(profile.tax_id, self.company.account_sale_tax_id)
        self.assertEqual(self.env["account.tax"].search_count([]), count)

    def test_only_an_administrator_creates_a_tax(self):
        for values, message in (
            ({"tax": 7.7}, "no sales tax of 7.7%"),
            ({"tax": 15, "tax2": 15}, "no second sales tax of 15%"),
            ({"tax": 15, "tax2": 5, "tax_on_tax": True}, "15% that affects the base"),
        ):
            with self.assertRaisesRegex(ValidationError, message), self.env.cr.savepoint():
                self.new_profile(user=self.clerk, **values)
            made, reused = self.new_profile(**values), self.new_profile(user=self.clerk, **values)
            self.assertEqual((reused.tax_id, reused.tax2_id), (made.tax_id, made.tax2_id))
            self.assertEqual(
                made.tax_id.repartition_line_ids.account_id,
                self.company.account_sale_tax_id.repartition_line_ids.account_id.ensure_one(),
            )

    def test_a_tax_included_in_the_price_is_no_match(self):
        self.company.account_sale_tax_id.price_include_override = "tax_included"
        self.assertEqual(self.invoice(self.new_profile(tax=15)).amount_total, 165)

    def test_a_chosen_tax_is_kept_if_it_fits(self):
        services = self.company.account_sale_tax_id.copy({"name": "15% services"})
        profile = self.new_profile(tax=15, tax_id=services.id)
        self.assertEqual(self.invoice(profile).invoice_line_ids.tax_ids, services)
        with self.assertRaisesRegex(ValidationError, "does not give the profile's rates"):
            profile.write({"tax": 20, "tax_id": services.id})

    def test_a_tax_that_changed_fails_its_profile_alone(self):
        taxed, untaxed = self.new_profile(tax=15), self.new_profile()
        taxed.tax_id.amount = 16
        self.bill()
        self.assertEqual((taxed.invoices_created, untaxed.invoices_created), (0, 1))
        self.assertIn("no sales tax of 15%", self.runs().item_ids[0].reason)
        self.assertEqual(self.runs().item_ids[0].action_mend()["res_model"], "account.tax")

    def test_a_fiscal_position_maps_the_account_and_warns_about_the_rate(self):
        income = self.company.income_account_id
        exports = income.copy()
        mapping = Command.create({"account_src_id": income.id, "account_dest_id": exports.id})
        self.customer.property_account_position_id = self.env["account.fiscal.position"].create(
            {"name": "Exempt", "account_ids": [mapping]}
        )
        profile = self.new_profile(tax=15)
        self.assertIn("“Exempt” calls for other taxes", profile.fiscal_position_warning)
        invoice = self.invoice(profile)
        self.assertEqual(
            (invoice.amount_total, invoice.invoice_line_ids.account_id), (165, exports)
        )

    def test_the_form_shows_totals_before_the_tax_exists(self):
        with Form(self.profiles.with_user(self.manager)) as form:
            form.partner_id = self.customer
            with form.item_ids.new() as item:
                item.name, item.price_unit = "Care", 100
            form.tax = 8
            self.assertEqual((form.total, form.next_date), (108, self.company._billing_today()))
            self.assertFalse(self.env["account.tax"].search([("amount", "=", 8)]))
        self.assertEqual(form.record.tax_id.amount, 8)
