from typing import Any

from odoo import Command, api, models
from odoo.tools import format_date

from odoo.addons.invoice_run.rules.periods import Calendar, Span

from ..rules.schedule import FREQUENCIES

PROFILE = "invoice.recurring.profile"


class InvoiceSourceProfile(models.AbstractModel):
    _name = "invoice.source.profile"
    _inherit = ["invoice.source"]
    _description = "Recurring Profiles as a Source of Invoices"

    @api.model
    def _find_due(self, profiles: models.Model) -> list[dict[str, Any]]:
        schedules = self.env["invoice.recurring.profile.schedule"]._schedules(
            profiles.filtered("active")
        )
        return [
            self._due(
                profile,
                day.isoformat(),
                partner_id=profile.partner_id.id,
                category_id=profile.category_id.id,
                date_start=day,
                delivery="send" if profile.autosend else "draft",
                reason=profile._reason_not_to_bill(),
            )
            for profile, schedule in schedules.items()
            for day in schedule.due(profile._today())
        ]

    @api.model
    def _prepare_invoices(self, items: models.Model) -> dict[Any, dict[str, Any] | str]:
        # Queued a while ago, perhaps: what counts is the profile as it is now.
        profiles = self.env[PROFILE].browse(set(items.mapped("res_id"))).exists()
        schedules = self.env["invoice.recurring.profile.schedule"]._schedules(profiles)
        due = {
            (profile.id, day, profile.company_id): profile
            for profile, schedule in schedules.items()
            for day in schedule.due(profile._today())
        }
        prepared: dict[Any, dict[str, Any] | str] = {}
        to_bill: dict[Any, models.Model] = {}
        for item in items:
            profile = due.get((item.res_id, item.date_start, item.company_id))
            if reason := profile._reason_not_to_bill() if profile else self.env._("No longer due."):
                prepared[item] = reason
            else:
                to_bill[item] = profile
        # A tax may have been archived, or its rate changed, since the profile was saved.
        profiles.browse().union(*to_bill.values()).with_prefetch(profiles.ids)._match_taxes(
            may_create=False
        )
        for item, profile in to_bill.items():
            delivery = "send" if profile.autosend else "draft"
            now = {
                "delivery": delivery,
                "partner_id": profile.partner_id,
                "category_id": profile.category_id,
            }
            if any(item[name] != value for name, value in now.items()):
                item.update(now)
            prepared[item] = self._prepare_invoice(item, profile)
        return prepared

    @api.model
    def _prepare_invoice(self, item: models.Model, profile: models.Model) -> dict[str, Any]:
        installed = self.env["res.lang"]._get_code
        language = installed(profile.language)
        profile = profile.with_context(
            lang=language or installed(profile.partner_id.lang) or self.env.lang
        )
        position = profile._fiscal_position()
        account = position.map_account(
            profile.journal_id.default_account_id or profile.company_id.income_account_id
        )
        booking = {"account_id": account.id} if account else {}
        labels = {profile.tax_id: profile.tax_text, profile.tax2_id: profile.tax2_text}
        return {
            "move_type": "out_invoice",
            "company_id": profile.company_id.id,
            "partner_id": profile.partner_id.id,
            "currency_id": profile.currency_id.id,
            **({"journal_id": profile.journal_id.id} if profile.journal_id else {}),
            "fiscal_position_id": position.id,
            "invoice_date": item._invoice_date(),
            "invoice_origin": f"{profile.name} ({format_date(profile.env, item.date_start)})",
            # Neither the cron's user nor whoever pressed the button is the salesperson.
            "invoice_user_id": profile.partner_id.commercial_partner_id.user_id.id,
            "invoice_line_ids": [
                Command.create(line._prepare_invoice_line() | booking)
                for line in profile.item_ids.sorted()
            ],
            "from_profile": True,
            "profile_title": profile.title,
            "profile_bill_to": profile.bill_to,
            "profile_company_info": profile.company_info,
            "profile_footer": profile.footer,
            "profile_discount_text": profile.discount_text,
            "profile_tax_texts": {
                str(tax.id): text for tax, text in labels.items() if tax and text
            },
            "profile_language": language,
            "profile_template_id": profile.template_id.id,
            "profile_pay_online": profile.pay_online,
            "profile_send_attachment": profile.send_attachment,
        }

    @api.model
    def _period_billed(self, item: models.Model) -> Span:
        """A profile's invoice has no service dates, and stands for the days until the next."""
        frequency = self.env[PROFILE].browse(item.res_id).frequency
        return Calendar(item.date_start, *FREQUENCIES[frequency]).period(0)

    @api.model
    def _claims_changed(self, claims: models.Model) -> None:
        profiles = self.env[PROFILE].browse(set(claims.mapped("res_id"))).exists()
        schedules = self.env["invoice.recurring.profile.schedule"]
        freed = claims.filtered(lambda claim: not claim.live).grouped("res_id")
        for profile in profiles.filtered(lambda profile: profile.id in freed):
            # A date that has passed is owed again, even if the schedule has changed since.
            carried = schedules._schedule(profile, claims.browse()).carried
            days = freed[profile.id].mapped("date_start")
            schedules._carry(profile, [*carried, *(day for day in days if day <= profile._today())])
        schedules._refresh_progress(profiles)
