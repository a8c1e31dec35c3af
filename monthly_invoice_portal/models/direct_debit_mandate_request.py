import base64
import secrets
from collections.abc import Mapping
from contextlib import suppress
from datetime import timedelta
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError
from odoo.tools import consteq
from odoo.tools.image import image_process

from odoo.addons.invoice_run.context_keys import MANDATE_LINK
from odoo.addons.invoice_run.models.guarded_fields_mixin import INVOICING, require_group
from odoo.addons.invoice_run.rules.faults import Fault
from odoo.addons.invoice_run.rules.spelling import read_text
from odoo.addons.monthly_invoice_sepa.rules import text

LIFETIME = timedelta(days=30)
MAX_ATTEMPTS, MAX_TEXT, MAX_SIGNATURE = 10, 70, 400_000
TYPED = ("holder", "street", "zip", "city", "iban", "bic", "place", "signed_by")
TRANSITIONS = {
    "sent": {"signed", "cancelled"},
    "signed": {"approved", "cancelled"},
    "approved": set(),
    "cancelled": set(),
}


class DirectDebitMandateRequest(models.Model):
    """A link with which a customer signs one mandate. Nobody has the right to write it.

    What the customer types stays here, and changes no other record until it is approved.
    """

    _name = "direct.debit.mandate.request"
    _inherit = ["mail.thread", "state.transitions.mixin"]
    _description = "Request for a Mandate"
    _order = "id desc"
    _rec_name = "reference"
    _mail_post_access = "read"

    partner_id = fields.Many2one(
        "res.partner", "Customer", required=True, index=True, ondelete="restrict"
    )
    company_id = fields.Many2one("res.company", required=True)
    reference = fields.Char("Mandate Reference", required=True)
    scheme = fields.Selection([("sepa_core", "Core"), ("sepa_b2b", "B2B")], required=True)
    state = fields.Selection(
        [
            ("sent", "Waiting"),
            ("signed", "To approve"),
            ("approved", "Approved"),
            ("cancelled", "Cancelled"),
        ],
        "Status",
        required=True,
        default="sent",
        tracking=True,
    )
    token = fields.Char(
        required=True, groups=fields.NO_ACCESS, default=lambda _self: secrets.token_urlsafe(32)
    )
    expires_on = fields.Datetime(
        "Link Expires", required=True, default=lambda _self: fields.Datetime.now() + LIFETIME
    )
    is_asked = fields.Boolean(help="We mailed the link. Otherwise the customer opened it.")
    attempts = fields.Integer()
    email = fields.Char("Sent To")
    holder = fields.Char("Account Holder")
    street = fields.Char()
    zip = fields.Char("Postcode")
    city = fields.Char()
    country_id = fields.Many2one("res.country")
    iban = fields.Char("IBAN")
    bic = fields.Char("BIC")
    place = fields.Char("Place of Signing")
    signed_by = fields.Char()
    signature = fields.Binary()
    signed_on = fields.Datetime()
    signature_date = fields.Date("Date of Signature")
    signed_from = fields.Char("From the IP Address")
    document_id = fields.Many2one("ir.attachment", "Signed PDF")
    document = fields.Binary("Signed Mandate", related="document_id.datas")
    document_name = fields.Char(related="document_id.name")
    former_id = fields.Many2one("account.banking.mandate", "Meant to Replace")
    ibans_until_then = fields.Json(help="Of the customer's valid mandates at signing, by id.")
    last_mandate_ref = fields.Integer(
        "Last Mandate ID", help="Higher ones were made after signing."
    )
    replaced_ids = fields.Many2many(
        "account.banking.mandate", string="Replaces", compute="_compute_approval", compute_sudo=True
    )
    obstacle = fields.Char("Cannot Be Approved", compute="_compute_approval", compute_sudo=True)
    mandate_id = fields.Many2one("account.banking.mandate")

    @api.model
    def _transitions(self) -> dict[str, set[str]]:
        return TRANSITIONS

    # Asking

    @api.model
    def _check_set_up(self) -> None:
        company = self.env.company
        if not (company._sepa_creditor() and company.street and company.city):
            message = self.env._(
                "A mandate must show the creditor identifier and the address of %(company)s.",
                company=company.name,
            )
            raise self.env["direct.debit.setup"]._needed(message)

    @api.model
    def _open_for(self, customers: models.Model, scheme: str, former: Any = None) -> Self:
        """Each one's earlier link for the same stops working. The caller has checked the rights."""
        self._check_set_up()
        company = self.env.company
        former_id = former.id if former else False
        own = [
            ("company_id", "=", company.id),
            ("partner_id", "in", customers.ids),
            ("state", "=", "sent"),
            ("former_id", "=", former_id),
        ]
        self.search(own).state = "cancelled"
        number = self.env["ir.sequence"].next_by_code
        usual = {"company_id": company.id, "scheme": scheme, "former_id": former_id}
        return self.with_context(mail_create_nosubscribe=True).create(
            [
                usual
                | {
                    "partner_id": one.id,
                    "reference": number("account.banking.mandate"),
                    "email": self._recipient(one).email_normalized,
                }
                for one in customers
            ]
        )

    @api.model
    def _recipient(self, customer: models.Model) -> models.Model:
        """The customer or, if it has no email address, its invoice address."""
        invoiced = customer.child_ids.filtered(lambda contact: contact.type == "invoice")
        return (customer | invoiced).filtered("email_normalized")[:1]

    def _path(self) -> str:
        return f"/mandate/{self.id}/{self.token}"

    def _mail(self, template: str, **values: Any) -> None:
        """The mail is deleted once it is sent, so that no link can be read in Odoo."""
        for request in self:
            links = request.with_context(**{MANDATE_LINK: request.get_base_url() + request._path()})
            unfiled = {
                "recipient_ids": self._recipient(request.partner_id).ids,
                "model": False,
                "res_id": False,
            }
            links.env.ref(f"monthly_invoice_portal.{template}").send_mail(
                request.id, email_values=unfiled | values
            )
        self.env.ref("mail.ir_cron_mail_scheduler_action")._trigger()

    # Signing

    @api.model
    def _of_link(self, request_id: int, token: str) -> Self:
        found = self.browse(request_id if request_id < 2**31 else ()).exists()
        return found.filtered(
            lambda one: consteq(one.token.encode(), token.encode(errors="replace"))
        )

    def _can_be_signed(self) -> bool:
        """A link that went to an address which has been corrected since is in the wrong hands."""
        return (
            self.state == "sent"
            and self.partner_id.active
            and self.email == self._recipient(self.partner_id).email_normalized
            and fields.Datetime.now() < self.expires_on
            and self.attempts < MAX_ATTEMPTS
        )

    def _proposed(self) -> dict[str, Any]:
        customer = self.partner_id
        address = {name: customer[name] for name in ("street", "zip", "city")}
        return address | {
            "holder": customer.name,
            "place": customer.city,
            "country_id": customer.country_id.id,
        }

    def _read_form(self, typed: Mapping[str, Any]) -> dict[str, Any]:
        try:
            values = {
                name: " ".join((read_text(typed.get(name), MAX_TEXT) or "").split())
                for name in TYPED
            }
        except Fault as fault:
            raise UserError(
                self.env._("Each field takes up to %(limit)s letters and digits.", limit=MAX_TEXT)
            ) from fault
        countries = {str(country.id): country for country in self.country_id.search([])}
        if not (
            all(values[name] for name in TYPED if name not in ("bic", "zip"))
            and typed.get("country_id") in countries
        ):
            raise UserError(
                self.env._("Please fill in your name, address, IBAN and the place, and sign.")
            )
        values["iban"] = self.env["res.partner.bank"]._read_iban(values["iban"])
        values["bic"] = self.env["res.bank"]._read_bic(values["bic"])
        if values["iban"][:2] not in text.EEA and not values["bic"]:
            raise UserError(
                self.env._("An account outside the European Economic Area needs its BIC.")
            )
        return values | {
            "country_id": int(typed["country_id"]),
            "signature": self._read_signature(typed.get("signature")),
        }

    def _read_signature(self, data: Any) -> bytes:
        """Drawn again as a PNG, so that nothing but a picture is kept."""
        with suppress(UserError, ValueError, OSError):
            raw = (
                base64.b64decode(data, validate=True)
                if isinstance(data, str) and len(data) <= MAX_SIGNATURE
                else b""
            )
            if raw.startswith(b"\x89PNG"):
                return base64.b64encode(
                    image_process(
                        raw, (900, 300), verify_resolution=True, quality=95, output_format="PNG"
                    )
                )
        raise UserError(self.env._("Please sign in the box."))

    def _sign(self, typed: Mapping[str, Any], address: str) -> str | None:
        """Return what is wrong, if anything. Of two at one moment, the later starts again."""
        self.attempts += 1
        self.flush_recordset()
        try:
            values = self._read_form(typed)
        except UserError as error:
            return str(error)
        signed = {
            "signed_on": fields.Datetime.now(),
            "signature_date": self.company_id._billing_today(),
        }
        approval = self.env["direct.debit.mandate.approval"]
        signed |= approval._note_mandates(self)
        self.write(values | signed | {"signed_from": address, "state": "signed"})
        pdf, kind = self.env["ir.actions.report"]._render_qweb_pdf(
            "monthly_invoice_portal.mandate_report", self.ids
        )
        file = {"name": f"{self.reference.replace('/', '-')}.{kind}", "raw": pdf}
        self.document_id = self.document_id.create(
            file | {"res_model": self._name, "res_id": self.id}
        )
        self._mail("mail_template_signed", attachment_ids=self.document_id.ids)
        if self.company_id.approves_mandates_at_once:
            with suppress(UserError), self.env.cr.savepoint():  # it then waits for a person
                approval._approve(self)
        return None

    # Approving

    def _customer(self) -> models.Model:
        return self.partner_id.with_company(self.company_id)

    def _mandates(self) -> models.Model:
        return self._customer()._own_mandates()

    @api.depends("state")
    @api.depends_context("lang")
    def _compute_approval(self) -> None:
        approval = self.env["direct.debit.mandate.approval"]
        for request in self:
            is_signed = request.state == "signed"
            request.obstacle = is_signed and approval._obstacle(request)
            if is_signed:
                request.replaced_ids = approval._replaced(request)
            elif request.mandate_id:
                request.replaced_ids = request._mandates().filtered_domain(
                    [("successor_id", "=", request.mandate_id.id)]
                )
            else:
                request.replaced_ids = (
                    approval._former(request) if request.state == "sent" else False
                )

    def action_approve(self) -> dict[str, Any] | None:
        """One that cannot be approved waits, and holds up no other."""
        require_group(self.env, INVOICING)
        self.check_access("read")
        requests, refusals = self.sudo(), []  # closed to writing
        signed = requests.filtered(lambda one: one.state == "signed")
        for request in signed.sorted("signed_on desc, id desc"):
            try:
                with self.env.cr.savepoint():
                    if request.state == "signed":  # a later one may just have ended it
                        request.env["direct.debit.mandate.approval"]._approve(request)
            except UserError as error:
                refusals.append(f"{request.reference}: {error}")
        if not refusals:
            return None
        if len(refusals) == len(signed):
            raise UserError("\n".join(refusals))
        reload = {"type": "ir.actions.client", "tag": "soft_reload"}
        message = " ".join([*refusals, self.env._("The others are approved.")])
        params = {"type": "warning", "message": message, "sticky": True, "next": reload}
        return {"type": "ir.actions.client", "tag": "display_notification", "params": params}

    def action_cancel(self) -> None:
        require_group(self.env, INVOICING)
        self.check_access("read")
        waiting = self.sudo().filtered(lambda one: one.state in ("sent", "signed"))  # see above
        waiting.filtered("signed_on")._mail("mail_template_refused")
        waiting.state = "cancelled"
