from typing import Any

from odoo import Command, api, models
from odoo.tools import float_round


def _amount(item: models.Model) -> float:
    """What an invoice line charges the customer."""
    sign = -1 if item.move_type == "out_refund" else 1
    return sign * item.quantity * item.price_unit * (1 - item.discount / 100)


def _rates(line: models.Model) -> models.Model:
    """Odoo makes one discount or down payment line for each set of these taxes."""
    return line.tax_ids.filtered(lambda tax: tax._can_be_discounted())


class SaleOrderDeduction(models.AbstractModel):
    """Counts an order's discount and what was prepaid once, across the invoices that bill it.

    Discounts and down payments are shared in proportion to the order's lines. What has been
    deducted is read from the invoices, so cancelling one makes its part available again. Amounts
    are in the customer's favour, and include the taxes that the line's price includes.
    """

    _name = "sale.order.deduction"
    _description = "Discounts and Prepayments of Orders"

    @api.model
    def _items(self, line: models.Model) -> models.Model:
        # sudo, and not `invoice_lines`: once read for a salesperson, it lacks others' invoices.
        items = self.env["account.move.line"].sudo()
        return items.search(
            [("sale_line_ids", "in", line._origin.ids), ("parent_state", "!=", "cancel")]
        )

    @api.model
    def _total(self, line: models.Model) -> float:
        if not line.is_downpayment:
            return -line.product_uom_qty * line.price_unit * (1 - line.discount / 100)
        return sum(
            _amount(item)
            for item in self._items(line)
            if not item.move_id.subscription_id and item.move_id._is_downpayment()
        )

    @api.model
    def _left(self, line: models.Model) -> float:
        discount = 0 if line.is_downpayment else self._total(line)
        return line.currency_id.round(discount + sum(map(_amount, self._items(line))))

    @api.model
    def _reduced_lines(self, line: models.Model) -> models.Model:
        sold = line.order_id.order_line.filtered(
            lambda x: not x.display_type and not x._is_shared()
        )
        return sold.filtered(lambda other: _rates(other) == _rates(line)) or sold

    @api.model
    def _left_for(self, line: models.Model, subscription: models.Model) -> float:
        lines, currency = self._reduced_lines(line), line.currency_id
        whole, left = sum(lines.mapped("price_subtotal")), self._left(line)
        if not whole or left <= 0:
            return 0
        total = self._total(line)

        def share_up_to(last_id: int) -> float:
            """Rounding running totals makes the shares add up exactly."""
            billed = lines.filtered(lambda x: 0 < x.billing_subscription_id.id <= last_id)
            return currency.round(total * sum(billed.mapped("price_subtotal")) / whole)

        own = self._items(line).filtered(lambda item: item.move_id.subscription_id == subscription)
        share = share_up_to(subscription.id) - share_up_to(subscription.id - 1)
        return currency.round(max(min(share + sum(map(_amount, own)), left), 0))

    @api.model
    def _left_for_order(self, line: models.Model) -> float:
        """All that no subscription is going to take, such as the share of a closed one."""
        billing = line.order_id.order_line.billing_subscription_id.filtered(
            lambda s: s.active and s.stage_type != "post" and s._has_orders_customer()
        )
        left = self._left(line)
        reserved = sum(self._left_for(line, subscription) for subscription in billing)
        return line.currency_id.round(left - min(reserved, max(left, 0)))

    @api.model
    def _amount_values(self, line: models.Model, amount: float) -> dict[str, Any]:
        """For an invoice line that deducts `amount` of the order's line."""
        quantity = -1 if line.is_downpayment else 1
        exact_taxes = None
        if not line.currency_id.compare_amounts(amount, self._total(line)):
            amount, exact_taxes = self._total(line), line.extra_tax_data
            if line.is_downpayment:
                taxes = self.env["account.tax"]
                exact_taxes = taxes._reverse_quantity_base_line_extra_tax_data(exact_taxes)
        return {
            "quantity": quantity,
            "price_unit": -amount / quantity,
            "discount": 0,
            "extra_tax_data": exact_taxes,
        }

    @api.model
    def _deduct(self, subscription: models.Model, invoice: models.Model) -> None:
        """Put the subscription's shares on its draft. What exceeds that waits for the next."""
        order = subscription.sale_order_id
        if order.currency_id != invoice.currency_id or not subscription._has_orders_customer():
            return
        shared = order.order_line.filtered(lambda line: line._is_shared())
        for lines in (
            shared.filtered(lambda x: not x.is_downpayment),
            shared.filtered("is_downpayment"),
        ):
            shares = {
                line: share for line in lines if (share := self._left_for(line, subscription))
            }
            if shares and invoice.amount_untaxed > 0:
                self._add_lines(invoice, shares)
        self._link_payments(order, invoice)

    @api.model
    def _add_lines(self, invoice: models.Model, shares: dict[Any, float]) -> None:
        taxes, currency = self.env["account.tax"], invoice.currency_id
        untaxed = sum(
            line.tax_ids._price_under(taxes, share, line.product_id)
            for line, share in shares.items()
        )
        exceeds = currency.compare_amounts(untaxed, invoice.amount_untaxed) > 0
        last, commands = max(invoice.invoice_line_ids.mapped("sequence")), []
        for line, share in shares.items():
            if exceeds:
                part = share * invoice.amount_untaxed / untaxed
                share = float_round(
                    part, precision_rounding=currency.rounding, rounding_method="DOWN"
                )
            values = line._prepare_invoice_line(sequence=last + 1) | self._amount_values(
                line, share
            )
            if not line.is_downpayment:
                values |= self._with_invoices_taxes(line, invoice, values["price_unit"])
            commands.append(Command.create(values))
        invoice.invoice_line_ids = commands

    @api.model
    def _with_invoices_taxes(
        self, discount: models.Model, invoice: models.Model, price: float
    ) -> dict[str, Any]:
        """A discount is taxed like what it reduces, whose taxes may have changed since."""
        products = self._reduced_lines(discount).filtered(lambda x: _rates(x) == _rates(discount))
        items = invoice.invoice_line_ids.filtered(lambda x: x.product_id in products.product_id)
        if not items or any(_rates(item) == _rates(discount) for item in items):
            return {}
        taxes = _rates(items[0])
        return {
            "tax_ids": [Command.set(taxes.ids)],
            "price_unit": discount.tax_ids._price_under(taxes, price, discount.product_id),
            "extra_tax_data": None,
        }

    # Online payments

    @api.model
    def _earlier(self, invoice: models.Model) -> models.Model:
        invoices = invoice.subscription_id.invoice_ids
        return invoices.filtered(lambda move: move.id < invoice.id and move.state != "cancel")

    @api.model
    def _may_take_payments(self, order: models.Model, invoice: models.Model) -> bool:
        """A later period gets only what the order's own and other first invoices have left."""
        if not self._earlier(invoice):
            return True
        own = order.order_line.filtered(
            lambda x: x.price_unit and not (x.billing_subscription_id or x._is_shared())
        )
        running = order.subscription_ids.filtered(lambda s: s.stage_type != "post")
        return all(x.qty_invoiced >= x.product_uom_qty for x in own) and all(
            subscription.invoice_ids for subscription in running
        )

    @api.model
    def _link_payments(self, order: models.Model, invoice: models.Model) -> None:
        """Payments with something left and, for a first invoice, those that are under way."""
        found = order.transaction_ids.filtered(
            lambda t: (
                (t.payment_id and not t.payment_id.is_reconciled)
                or (t.state in ("pending", "authorized") and not self._earlier(invoice))
            )
        )
        if found and self._may_take_payments(order, invoice):
            invoice.transaction_ids |= found

    @api.model
    def _apply_late_payment(self, order: models.Model) -> None:
        """The order was paid online when some of it was invoiced already."""
        subscriptions = order.subscription_ids.filtered(lambda s: s._has_orders_customer())
        for invoice in (order.invoice_ids | subscriptions.invoice_ids).sorted("id"):
            if (
                invoice.state == "posted"
                and invoice.move_type == "out_invoice"
                and invoice.amount_residual
            ):
                self._link_payments(order, invoice)
                self._apply_payments(invoice)

    @api.model
    def _apply_payments(self, invoices: models.Model) -> None:
        """Odoo does this on posting, but not once a payment is matched with the bank."""
        for invoice in invoices.filtered(lambda move: move.move_type == "out_invoice"):
            paid = invoice.transaction_ids.filtered(lambda t: t.sale_order_ids.subscription_ids)
            for item in paid.payment_id.move_id.filtered(lambda m: m.state == "posted").line_ids:
                due = invoice.line_ids.filtered(lambda x: x.display_type == "payment_term")
                if (
                    item.account_id in due.account_id
                    and item.amount_residual < 0 < invoice.amount_residual
                ):
                    invoice.js_assign_outstanding_line(item.id)
