from typing import Any

from odoo import api, models
from odoo.exceptions import UserError

ADDRESS = ("street", "zip", "city", "country_id")


class DirectDebitMandateApproval(models.AbstractModel):
    """Makes a mandate of a signed request. What the customer has given last always counts."""

    _name = "direct.debit.mandate.approval"
    _description = "Approval of Signed Mandates"

    # Which mandate a request replaces

    @api.model
    def _broken(self, mandates: models.Model) -> models.Model:
        """Those that hold up debits: held ones, and ended ones that a contract still names."""
        ended = mandates.filtered(lambda one: one.state in ("cancel", "expired"))
        named = [("mandate_id", "in", ended.ids), ("in_progress", "=", True)]
        # sudo: the subscriptions may be another salesperson's.
        stuck = self.env["sale.subscription"].sudo().search(named).mandate_id
        return mandates.filtered(lambda one: one in stuck or (one.hold_reason and one._is_usable()))

    @api.model
    def _most_in_need(self, mandates: models.Model, scheme: str) -> models.Model:
        """Of one customer's: a broken one, else one of this scheme, else the default."""
        recurrent = mandates.filtered(lambda one: one.type != "oneoff")
        found = self._broken(recurrent) or recurrent.filtered(lambda one: one._is_usable())
        return found.sorted(lambda one: (one.format == scheme, one._rank()))[-1:]

    @api.model
    def _former(self, request: models.Model) -> models.Model:
        own = request._mandates()
        return (request.former_id._latest() & own) or self._most_in_need(own, request.scheme)

    @api.model
    def _note_mandates(self, request: models.Model) -> dict[str, Any]:
        """At signing: the values by which approval will tell what has changed since."""
        usable = request._mandates().filtered(lambda one: one._is_usable())
        ibans = {one.id: one.partner_bank_id.sanitized_acc_number for one in usable}
        return {
            "former_id": self._former(request).id,
            "ibans_until_then": ibans,
            "last_mandate_ref": usable.search([], order="id desc", limit=1).id,
        }

    @api.model
    def _replaced(self, request: models.Model) -> models.Model:
        """The one that it was signed for, and any that came since in the place of no other."""
        own, known = request._mandates(), request.ibans_until_then or {}
        others = own.filtered(lambda one: str(one.id) in known) - request.former_id
        new = own.filtered(lambda one: one.id > request.last_mandate_ref and one.type != "oneoff")
        new = new.filtered(lambda one: one._is_usable()) - others._latest()
        return (request.former_id._latest() & own) | new

    # What the customer has given since

    @api.model
    def _of_same_customer(self, request: models.Model, state: str) -> models.Model:
        own = [
            ("partner_id", "=", request.partner_id.id),
            ("company_id", "=", request.company_id.id),
        ]
        return request.search([*own, ("state", "=", state)]) - request

    @api.model
    def _rivals(self, request: models.Model) -> models.Model:
        """The others that wait for approval, and are for the place of the same mandate."""
        former = request.former_id._latest()
        return self._of_same_customer(request, "signed").filtered(
            lambda other: other.former_id._latest() == former
        )

    @api.model
    def _is_later(self, other: models.Model, request: models.Model) -> bool:
        return (other.signed_on, other.id) > (request.signed_on, request.id)

    @api.model
    def _overtakes(self, mandate: models.Model, request: models.Model) -> bool:
        iban = mandate.partner_bank_id.sanitized_acc_number
        if iban == request.iban or not mandate._is_usable():
            return False
        if then := (request.ibans_until_then or {}).get(str(mandate.id)):
            return iban != then
        if source := self._of_same_customer(request, "approved").filtered(
            lambda other: other.mandate_id == mandate and other.iban == iban
        ):
            return self._is_later(source, request)
        return mandate.signature_date >= request.signature_date

    @api.model
    def _obstacle(self, request: models.Model) -> str | None:
        customer = request.partner_id
        if (firm := customer.commercial_partner_id) != customer:
            return self.env._(
                "%(customer)s is now a contact of %(firm)s, which has to sign its own mandate.",
                customer=customer.name,
                firm=firm.name,
            )
        if any(self._overtakes(mandate, request) for mandate in self._replaced(request)):
            return self.env._(
                "%(customer)s has given another account or mandate since. Cancel this one.",
                customer=customer.name,
            )
        if later := self._rivals(request).filtered(lambda other: self._is_later(other, request)):
            return self.env._(
                "%(customer)s has signed %(reference)s since. Approve or cancel that one first.",
                customer=customer.name,
                reference=later[0].reference,
            )
        return None

    @api.model
    def _approve(self, request: models.Model) -> None:
        if obstacle := self._obstacle(request):
            raise UserError(obstacle)
        self._rivals(request).state = "cancelled"
        # OCA checks the date of signature against the user's day.
        customer = request._customer().with_context(tz=request.company_id._billing_timezone())
        if (customer.city or request.city).casefold() == request.city.casefold():
            customer.write({name: request[name] for name in ADDRESS if not customer[name]})
        account = customer._bank_account(request.iban, request.bic)
        account.acc_holder_name = request.holder
        request.mandate_id = customer.env["direct.debit.mandate.succession"]._replace(
            self._replaced(request),
            account,
            unique_mandate_reference=request.reference,
            signature_date=request.signature_date,
            format=request.scheme,
            scan=request.document,
        )
        request.state = "approved"
