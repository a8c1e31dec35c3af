"""What was agreed stays when the customer or the template changes."""

from odoo.tests import Form

from ..common import PRICELISTS, SALES, BillingCase, day


class TestAgreement(BillingCase):
    def fixed(self, months=12, **values):
        return self.new_template(
            recurring_rule_boundary="limited", recurring_rule_count=months, **values
        )

    def in_form(self, subscription, **values):
        with Form(subscription) as form:
            for name, value in values.items():
                setattr(form, name, value)

    def test_a_finish_date_and_terms_that_someone_set_survive_a_new_template(self):
        for change in (self.in_form, lambda record, **values: record.update(values)):
            subscription = self.subscribe(self.fixed(description="Standard"))
            change(subscription, date=day("2027-05-09"), terms="As agreed")
            for template in (self.new_template(), self.fixed(6, description="Other")):
                change(subscription, template_id=template)
                self.assertRecordValues(
                    subscription, [{"date": day("2027-05-09"), "terms": "As agreed"}]
                )

    def test_a_new_templates_duration_counts_from_the_change(self):
        for change in (self.in_form, lambda record, **values: record.update(values)):
            subscription = self.subscribe(start="2025-01-20", recurring_next_date="2027-03-20")
            change(subscription, template_id=self.fixed(description="Twelve months"))
            self.assertRecordValues(
                subscription, [{"date": day("2028-03-10"), "terms": "Twelve months"}]
            )
            self.assertEqual(
                subscription._billing_plans()[subscription].last_day, day("2028-03-09")
            )
            change(subscription, template_id=self.new_template())
            self.assertFalse(subscription.date)

    def test_a_finish_date_that_was_removed_stays_removed(self):
        subscription = self.subscribe(self.fixed())
        self.in_form(subscription, date=False)
        subscription.template_id = self.fixed(6)
        self.assertFalse(subscription.date)

    def test_an_empty_finish_date_in_an_import_takes_the_templates_duration(self):
        model, template = self.env["sale.subscription"], self.fixed()
        names = [
            "id",
            "partner_id/.id",
            "pricelist_id/.id",
            "template_id/.id",
            "date_start",
            "date",
        ]
        row = ["one", *(str(r.id) for r in (self.customer, self.pricelist, template)), "2027-01-15"]
        for cell, expected in (
            ("", "2028-01-15"),
            ("2027-06-30", "2027-06-30"),
            ("", "2028-01-15"),
        ):
            subscription = model.browse(model.load(names, [[*row, cell]])["ids"])
            self.assertEqual(subscription.date, day(expected))
        subscription.payment_term_id = term = self.env.ref("account.account_payment_term_30days")
        model.load(names[:-1], [row])
        self.assertEqual(subscription.payment_term_id, term)

    def test_another_length_of_period_warns_and_keeps_the_price(self):
        subscription, yearly = self.subscribe(), self.new_template(recurring_rule_type="years")
        answer = subscription.onchange(
            {"template_id": yearly.id}, ["template_id"], {"template_id": {}}
        )
        self.assertIn("review them", answer["warning"]["message"])
        subscription.template_id = self.new_template()
        self.assertNotIn("review them", self.chatter(subscription))
        subscription.template_id = yearly
        self.assertEqual(self.chatter(subscription).count("review them"), 1)
        yearly.recurring_interval = 2
        self.assertEqual(self.chatter(subscription).count("review them"), 2)
        self.assertEqual(self.next_invoice(subscription).amount_untaxed, 100)

    def test_another_customer_keeps_the_currency(self):
        self.switch(PRICELISTS)
        francs = self.pricelist.copy({"currency_id": self.ref("base.CHF")})
        subscription = self.subscribe(price=70)
        swiss = self.new_customer("Horlogerie Favre", property_product_pricelist=francs.id)
        self.in_form(subscription.with_user(self.new_user("seller", SALES)), partner_id=swiss)
        invoice = self.next_invoice(subscription)
        self.assertRecordValues(
            invoice, [{"partner_id": swiss.id, "currency_id": self.euro.id, "amount_untaxed": 70}]
        )
        subscription.pricelist_id = francs
        self.assertIn("from EUR to CHF", self.chatter(subscription))

    def test_the_former_customers_addresses_and_reference_are_dropped(self):
        office = self.new_customer("Head Office", parent_id=self.customer.id, type="other")
        buyer = self.new_customer("Garage Esteve")
        own = {
            "partner_invoice_id": office.id,
            "partner_shipping_id": office.id,
            "client_order_ref": "PO-1",
            "fiscal_position_id": self.new_position(self.new_tax(20)).id,
        }
        formed, repeated, original = (self.subscribe(**own) for _ in range(3))
        self.in_form(formed, partner_id=buyer)
        repeated.write({"partner_id": buyer.id, "partner_invoice_id": office.id})
        expected = {"partner_id": buyer.id, "partner_shipping_id": buyer.id, "ref": False}
        for subscription in (formed, repeated, original.copy({"partner_id": buyer.id})):
            self.assertRecordValues(
                self.next_invoice(subscription), [expected | {"fiscal_position_id": False}]
            )
        self.assertEqual(self.next_invoice(original).partner_id, office)

    def test_a_duplicate_has_its_lines_as_agreed(self):
        original = self.order(self.new_template(), price=70).subscription_ids
        original.sale_subscription_line_ids.write({"discount": 10, "tax_ids": self.new_tax(5).ids})
        copy = original.copy()
        self.assertFalse(copy.sale_order_id)
        self.assertEqual(self.next_invoice(copy).amount_total, 66.15)

    def test_subscriptions_are_numbered_in_every_company(self):
        branch = self.env["res.company"].create({"name": "North", "parent_id": self.company.id})
        model = self.env["sale.subscription"].with_company(branch)
        values = self.subscription_values(
            self.new_template(), pricelist_id=self.pricelist.copy({"company_id": branch.id}).id
        )
        codes = [
            model.default_get(["code"])["code"],
            *model.create([values, values]).mapped("code"),
        ]
        self.assertEqual(len({code for code in codes if code.startswith("SUB")}), 3)

    def test_generating_an_invoice_starts_a_draft(self):
        drafts = [self.subscribe(stage_id=False) for _ in range(2)]
        check = self.env.ref("invoice_run.indicator_invoiced_drafts")
        drafts[0].manual_invoice()
        drafts[1].create_invoice()  # upstream's, which stands for no period
        self.daily_job("2027-05-10")
        self.assertEqual([len(draft.invoice_ids) for draft in drafts], [3, 1])
        model, domain = check._records()
        self.assertEqual(model.search(domain), drafts[1])

    def test_taken_over_in_arrears_at_a_months_end_it_bills_that_month_alone(self):
        arrears = self.new_template(billing_timing="arrears")
        subscriptions = [
            self.subscribe(arrears, "2025-01-01", recurring_next_date=next_date)
            for next_date in ("2027-03-28", "2027-03-31", "2027-04-01")
        ]
        late = self.subscribe(arrears, "2025-01-01", recurring_next_date="2027-03-15")
        self.daily_job("2027-04-01")
        march = ("2027-03-01", "2027-03-31", 100)
        self.assertEqual([self.billed(one) for one in subscriptions], [[march]] * 3)
        self.assertEqual(self.billed(late), [("2027-02-01", "2027-02-28", 100), march])

    def test_the_orders_terms_stay_with_its_customer(self):
        agreed, usual = self.env["account.payment.term"].create([{"name": n} for n in "AB"])
        contact = self.new_customer("Anne Brunel", parent_id=self.customer.id)
        other = self.new_customer("Garage Esteve", property_payment_term_id=usual.id)
        seller = self.new_user("seller", "sales_team.group_sale_salesman")
        for in_form in (True, False):
            order = self.order(self.new_template(), note="<p>For Brunel</p>", user_id=self.env.uid)
            subscription = order.subscription_ids
            subscription.write({"payment_term_id": agreed.id, "user_id": seller.id})
            order.payment_term_id = agreed
            for customer, term, note in ((contact, agreed, order.note), (other, usual, False)):
                self.env.invalidate_all()
                if in_form:
                    with Form(subscription) as form:
                        form.partner_id = customer
                else:
                    subscription.with_user(seller).partner_id = customer
                self.assertRecordValues(
                    subscription, [{"payment_term_id": term.id, "invoice_note": note}]
                )

    def test_another_contact_of_the_customer_keeps_the_payment_terms(self):
        term = self.env["account.payment.term"].create({"name": "Agreed"})
        subscription = self.subscribe(payment_term_id=term.id)
        subscription.partner_id = self.new_customer("Anne Brunel", parent_id=self.customer.id)
        self.assertEqual(subscription.payment_term_id, term)
