"""What an order says, and what it has been paid, reaches the invoices once."""

from odoo import Command

from ..common import SALES, BillingCase


class TestOrderToInvoice(BillingCase):
    def plan(self, price=500, **template):
        template = self.new_template(**{"invoicing_mode": "invoice", **template})
        return self.new_product(
            list_price=price, subscribable=True, subscription_template_id=template.id
        )

    def quotation(self, *lines, **values):
        lines = [line if isinstance(line, dict) else {"product_id": line.id} for line in lines]
        usual = {"partner_id": self.customer.id, "pricelist_id": self.pricelist.id}
        return self.env["sale.order"].create(
            usual | values | {"order_line": list(map(Command.create, lines))}
        )

    def sold(self, *lines, discount=0, **values):
        order = self.quotation(*lines, **values)
        if discount:
            self.discount(order, discount)
        order.action_confirm()
        return order

    def own_invoice(self, order):
        invoice = order._create_invoices(final=True)
        invoice.action_post()
        return invoice

    def totals(self, subscription, periods=2):
        return [self.next_invoice(subscription).amount_total_signed for _ in range(periods)]

    def test_the_orders_details_reach_every_invoice(self):
        seller, team = (
            self.new_user("seller", SALES),
            self.env["crm.team"].create({"name": "North"}),
        )
        for mode in ("invoice", "sale_and_invoice"):
            order = self.sold(
                {"display_type": "line_section", "name": "Set-up"},
                self.product,
                {"display_type": "line_note", "name": "Once"},
                {"display_type": "line_section", "name": "North site"},
                {
                    "product_id": self.plan(invoicing_mode=mode, description="Notice <3 months").id,
                    "name": "Lift 2",
                },
                {"display_type": "line_note", "name": "Keys at reception"},
                user_id=seller.id,
                team_id=team.id,
                client_order_ref="PO-1",
                note="<p>Our <b>conditions</b></p>",
            )
            invoice = self.next_invoice(order.subscription_ids)
            self.assertRecordValues(
                invoice, [{"ref": "PO-1", "invoice_user_id": seller.id, "team_id": team.id}]
            )
            self.assertEqual(
                invoice.narration, "<p>Our <b>conditions</b></p><p>Notice &lt;3 months</p>"
            )
            names = [line.name for line in invoice.invoice_line_ids.sorted("sequence")]
            self.assertEqual((names[0], names[2:]), ("North site", ["Keys at reception"]))
            self.assertIn("Lift 2\nFrom ", names[1])
            order.client_order_ref = "PO-2"
            self.assertEqual(self.next_invoice(order.subscription_ids).ref, "PO-2")

    def test_the_subscriptions_terms_are_added_to_the_companys(self):
        self.env["ir.config_parameter"].set_param("account.use_invoice_terms", True)
        self.company.invoice_terms = "<p>Late fees apply</p>"
        invoice = self.next_invoice(self.subscribe(terms="One month"))
        self.assertEqual(invoice.narration, "<p>Late fees apply</p><p>One month</p>")

    def test_a_discount_is_shared_in_proportion_whichever_invoice_comes_first(self):
        for order_first in (True, False):
            order = self.sold(
                self.plan(500),
                self.plan(200, invoicing_mode="sale_and_invoice"),
                self.product,
                discount=10,
            )
            self.assertEqual(order.amount_to_invoice, 90)
            own = order_first and self.own_invoice(order)
            self.assertEqual(
                [self.totals(s) for s in order.subscription_ids.sorted("id")],
                [[450, 500], [180, 200]],
            )
            self.assertEqual((own or self.own_invoice(order)).amount_total, 90)
            self.assertRecordValues(order, [{"invoice_status": "no", "amount_to_invoice": 0}])

    def test_a_discount_stays_with_its_tax_and_follows_a_new_rate(self):
        plan = self.plan(500)
        plan.taxes_id, self.product.taxes_id = self.new_tax(20), self.new_tax(10)
        order = self.sold(plan, self.product, discount=10)
        plan.taxes_id.active = False
        plan.taxes_id = self.new_tax(21)
        self.assertEqual(
            (self.totals(order.subscription_ids), self.own_invoice(order).amount_total),
            ([544.5, 605], 99),
        )

    def test_a_cancelled_first_invoice_gives_its_deductions_to_the_next(self):
        order = self.sold(self.plan(invoicing_mode="draft"), discount=10)
        self.down_payment(order, 20)
        invoice = self.next_invoice(order.subscription_ids)
        invoice.action_post()
        self.assertEqual(order.order_line.filtered("is_downpayment").mapped("price_unit"), [0, 90])
        invoice.button_cancel()
        self.assertEqual(self.totals(order.subscription_ids), [360, 500])

    def test_a_down_payment_of_everything_leaves_nothing_to_pay_and_no_credit_note(self):
        order = self.sold(self.plan(500), self.product)
        self.down_payment(order, 100)
        self.assertEqual(
            (self.own_invoice(order).amount_total, self.totals(order.subscription_ids)),
            (0, [0, 500]),
        )

    def test_what_exceeds_a_short_first_period_comes_off_the_next(self):
        yearly = {
            "recurring_rule_type": "years",
            "period_alignment": "calendar",
            "proration": "month",
        }
        order = self.sold(self.plan(1200, **yearly))
        self.down_payment(order, 100)
        self.assertEqual(self.totals(order.subscription_ids, 3), [0, 1000, 1200])

    def test_the_share_of_a_subscription_that_never_bills_goes_back_to_the_order(self):
        order = self.sold(self.plan(500), self.product)
        self.down_payment(order, 10)
        order.subscription_ids.close_subscription()
        self.assertEqual(self.own_invoice(order).amount_total, 40)

    def test_another_customer_gets_none_of_it(self):
        order = self.sold(self.plan(500), discount=10)
        self.pay_online(order, 450)
        order.subscription_ids.partner_id = self.new_customer("Garage Esteve")
        self.assertEqual(self.next_invoice(order.subscription_ids).amount_residual, 500)

    def test_an_online_payment_pays_both_invoices_in_either_order(self):
        for order_first in (True, False):
            order = self.sold(self.plan(500), self.product)
            self.pay_online(order, 600).payment_id.state = "paid"  # as when the bank has it
            own = order_first and self.own_invoice(order)
            invoices = [self.next_invoice(order.subscription_ids) for _ in range(2)]
            invoices.append(own or self.own_invoice(order))
            self.assertEqual([invoice.amount_residual for invoice in invoices], [0, 500, 0])

    def test_an_order_paid_online_after_the_first_invoice_pays_it(self):
        order = self.sold(self.plan(500))
        invoice = self.next_invoice(order.subscription_ids)
        self.pay_online(order, 500)._post_process()
        self.assertEqual(invoice.amount_residual, 0)

    def test_a_product_added_to_a_confirmed_order_gets_its_subscription(self):
        order, added = self.sold(self.plan(500)), self.plan(30)
        order.order_line = [
            Command.create({"product_id": added.id, "product_uom_qty": n}) for n in (2, 0)
        ]
        self.assertEqual(order.subscription_ids.sorted("id").mapped("recurring_total"), [500, 60])
        order.order_line[-1].product_uom_qty = 1
        self.assertEqual((len(order.subscription_ids), order.invoice_status), (3, "no"))
        self.assertFalse(self.quotation(added, state="sale").subscription_ids)

    def test_an_order_without_a_pricelist_keeps_its_currency(self):
        self.pricelist.currency_id = self.env.ref("base.CHF")
        order = self.sold(self.plan(500), pricelist_id=False)
        self.assertEqual(self.next_invoice(order.subscription_ids).currency_id, self.euro)

    def test_a_unit_of_a_product_sold_by_the_dozen_is_billed_exactly(self):
        plan = self.plan(120)
        plan.uom_id = self.env.ref("uom.product_uom_dozen")
        order = self.sold(
            {"product_id": plan.id, "product_uom_id": self.ref("uom.product_uom_unit")}
        )
        self.assertEqual((order.amount_total, self.totals(order.subscription_ids, 1)), (10, [10]))

    def test_a_salesperson_deducts_a_down_payment_that_is_hidden_from_them(self):
        seller = self.new_user("seller", "sales_team.group_sale_salesman")
        order = self.sold(self.plan(500), self.product, user_id=seller.id)
        self.down_payment(order, 10).invoice_user_id = self.new_user("colleague", SALES)
        self.env.invalidate_all()
        wizards = self.env["sale.advance.payment.inv"].with_user(seller)
        order.with_user(seller).order_line.mapped("invoice_lines")
        invoice = wizards.create({"sale_order_ids": order.ids})._create_invoices(
            order.with_user(seller)
        )
        self.assertEqual(invoice.sudo().amount_total, 90)

    def test_a_subscription_that_outlives_its_order_keeps_its_shares(self):
        order = self.sold(self.plan(500), self.product, discount=10)
        self.down_payment(order, 20)
        order._action_cancel()
        self.assertEqual(self.totals(order.subscription_ids), [360, 500])
        self.assertFalse(any(order.order_line.mapped("qty_to_invoice")))
        order.action_draft()
        order.action_confirm()
        self.assertEqual(self.own_invoice(order).amount_total, 72)

    def test_an_option_starts_no_subscription_until_it_is_taken(self):
        order = self.sold({"product_id": self.plan(500).id, "product_uom_qty": 0})
        self.assertFalse(order.subscription_ids)
        order.order_line.product_uom_qty = 2
        self.assertEqual(order.subscription_ids.recurring_total, 1000)

    def test_a_combo_of_subscriptions_leaves_the_order_nothing_to_invoice(self):
        plan = self.plan(500)
        choice = self.env["product.combo"].create(
            {"name": "Plan", "combo_item_ids": [Command.create({"product_id": plan.id})]}
        )
        order = self.quotation(self.new_product(type="combo", list_price=300, combo_ids=choice.ids))
        item = {"combo_item_id": choice.combo_item_ids.id, "linked_line_id": order.order_line.id}
        order.order_line = [Command.create({"product_id": plan.id, **item})]
        order.action_confirm()
        self.assertEqual(
            (order.invoice_status, self.totals(order.subscription_ids)), ("no", [300, 300])
        )

    def test_a_section_hides_on_the_invoice_what_it_hid_on_the_order(self):
        for mode, name in (
            ("invoice", "collapse_prices"),
            ("sale_and_invoice", "collapse_composition"),
        ):
            section = {"display_type": "line_section", "name": "All in", name: True}
            order = self.sold(section, self.plan(invoicing_mode=mode), discount=10)
            lines = self.next_invoice(order.subscription_ids).invoice_line_ids.sorted("sequence")
            self.assertEqual(
                [(line[name], line.price_unit) for line in lines],
                [(True, 0), (False, 500), (False, 0), (False, -50)],
            )

    def test_an_order_without_its_customers_fiscal_position_is_invoiced_without_it(self):
        vat = self.new_tax(20)
        position = self.customer.property_account_position_id = self.new_position(vat)
        other = self.new_customer("Garage Esteve", property_account_position_id=position.id)
        for mode in ("invoice", "sale_and_invoice"):
            plan = self.plan(500, invoicing_mode=mode)
            plan.taxes_id = vat
            subscription = self.sold(plan, fiscal_position_id=False).subscription_ids
            self.assertEqual(self.totals(subscription), [600, 600])
            subscription.partner_id = other
            self.assertEqual(self.totals(subscription, 1), [500])
