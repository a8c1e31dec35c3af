import base64
from typing import Any

from odoo import Command, models
from odoo.exceptions import UserError

from odoo.addons.invoice_run.context_keys import HAS_STATEMENT, WITHOUT_MATCHING
from odoo.addons.invoice_run.models.guarded_fields_mixin import ADMINISTRATOR, require_group
from odoo.addons.invoice_run.remedies import with_remedy
from odoo.addons.monthly_invoice_sepa.rules import text


class PaymentReturnImport(models.TransientModel):
    _inherit = "payment.return.import"

    def _journal_of(self, account: str | None, currency: str) -> models.Model:
        """The journal that has this account, or else the chosen one if that has none.

        An account that holds several currencies has a journal for each.
        """
        journals = self.env["account.journal"]
        number = ("bank_account_id.sanitized_acc_number", "=", text.compact(account or "") or "/")
        chosen = self.journal_id or journals.browse(self.env.context.get("journal_id"))
        found = journals.search([("type", "=", "bank"), number])
        found = (
            found.filtered(
                lambda one: (one.currency_id or one.company_id.currency_id).name == currency
            )
            or found
        )
        return (
            (chosen & found)
            or found[:1]
            or chosen.filtered(lambda one: not (account and one.bank_account_id))
        )

    def _check_has_content(self, parsed: list[dict[str, Any]]) -> None:
        if not self.env.context.get(HAS_STATEMENT):
            super()._check_has_content(parsed)

    def _take_in(self, parsed: list[dict[str, Any]]) -> models.Model:
        """A statement's lines come first; booking the returns then matches theirs."""
        if not self.data_file:
            return super()._take_in(parsed)
        require_group(self.env, ADMINISTRATOR)
        importer = self.env["account.statement.import"].with_context(
            **{WITHOUT_MATCHING: not self.match_after_import}
        )
        result: dict[str, Any] = {"statement_ids": [], "notifications": []}
        has_statement, unknown = False, []
        for currency, account, statements in importer._parse_camt(base64.b64decode(self.data_file)):
            if journal := self._journal_of(account, currency):
                has_statement = True
                own = importer.with_company(journal.company_id).with_context(journal_id=journal.id)
                own.import_single_statement((currency, None, statements), result)
            else:
                unknown.append(account or "?")
        note = unknown and self.env._(
            "No bank journal has the account %(accounts)s, so its statement lines were not "
            "imported. Enter that account on its journal, and import the file again.",
            accounts=sorted(set(unknown)),
        )
        if note and not has_statement and not any(values["transactions"] for values in parsed):
            empty = self.env._("The file was read, and holds no returned direct debit.")
            journals = self.env["ir.actions.actions"]._for_xml_id(
                "account.action_account_journal_form"
            )
            raise with_remedy(
                self.env, UserError(f"{empty} {note}"), self.env._("Open the Journals"), journals
            )
        importer._match_informed(result)
        wizard = self.with_context(**{HAS_STATEMENT: has_statement})
        answer = super(PaymentReturnImport, wizard)._take_in(parsed).with_env(self.env)
        statements = self.env["account.bank.statement"].browse(result["statement_ids"])
        if statements:
            upload = importer.new(
                {"statement_file": self.data_file, "statement_filename": answer.name}
            )
            attachment = self.env["ir.attachment"].create(upload._prepare_create_attachment(result))
            statements.attachment_ids = [Command.link(attachment.id)]
        answer.sudo().write(  # sudo: answers are closed to writing
            {
                "statement_line_ids": [Command.set(statements.line_ids.ids)],
                "known_line_count": result.get("known_count", 0),
                "statement_note": note or False,
            }
        )
        return answer
