from typing import Any

from odoo import Command, api, models

from odoo.addons.invoice_recurring_profile.models.invoice_recurring_profile import INVOICE_REPORTS

from ..rules import body, limits, values
from ..rules.include import Selection
from ..rules.resources import CLIENT, ITEM, OWNER, PROFILE, Resource
from ..rules.values import BadInputError, shown


class ProfileApiWriter(models.AbstractModel):
    """The API's objects as changes to records, made with the caller's own rights."""

    _name = "profile.api.writer"
    _description = "API Writing"

    @api.model
    def _save(self, profile: models.Model, given: dict[str, Any]) -> models.Model:
        """Change the profile, or create one when it is empty."""
        reader = self.env["profile.api.reader"]
        current = reader._objects(profile, Selection(PROFILE))[0] if profile else None
        attributes = {name: value for name, value in given.items() if name != "items"}
        changes = body.changes(attributes, PROFILE, current)
        vals = self._field_values(PROFILE, changes) | self._look_up(changes, profile)
        if "items" in given:
            vals["item_ids"] = self._item_commands(profile, given["items"])
        if not profile:
            profile = profile.create(vals)
        elif vals:
            profile.write(vals)
        if "items" in given:
            profile.item_ids._put_unplaced_last()
        # The answer is read back from the database, totals and times included.
        self.env.invalidate_all()
        return profile

    @api.model
    def _save_item(self, item: models.Model, given: dict[str, Any]) -> models.Model:
        reader, profile = self.env["profile.api.reader"], item.profile_id
        current = reader._objects(item, Selection(ITEM))[0] if item else None
        vals = self._field_values(ITEM, body.changes(given, ITEM, current))
        if (wanted := given.get(OWNER)) in (None, "") and not item:
            raise BadInputError(OWNER, "required.")
        wanted = profile.id if wanted in (None, "") else values.parse(OWNER, "integer", wanted)
        if item and wanted != profile.id:
            raise BadInputError(OWNER, "an item cannot move to another profile.")
        if not (profile := profile or reader._find(PROFILE, wanted)):
            raise BadInputError(OWNER, f"there is no profile {wanted}.")
        profile.check_access("write")
        if item:
            profile.write({"item_ids": [Command.update(item.id, vals)]} if vals else {})
        elif len(before := profile.item_ids) >= limits.ITEMS:
            raise BadInputError(OWNER, f"a profile has at most {limits.ITEMS} items.")
        else:
            profile.write({"item_ids": [Command.create(vals)]})
            item = profile.item_ids - before
        profile.item_ids._put_unplaced_last()
        self.env.invalidate_all()
        return item

    @api.model
    def _has_other_items(self, profile: models.Model, given: dict[str, Any]) -> bool:
        """Whether the caller seems to have edited the included items, which are only shown."""
        if (sent := given.get("recurringprofileitems")) is None:
            return False
        items = self.env["profile.api.reader"]._objects(profile.item_ids, Selection(ITEM))
        try:
            changes = body.item_changes(sent, {item["id"]: item for item in items})
        except BadInputError:
            return True
        return len(changes) != len(items) or any(changed for _id, changed in changes)

    @api.model
    def _field_values(self, resource: Resource, changes: dict[str, Any]) -> dict[str, Any]:
        vals = {}
        for name, value in changes.items():
            attribute = resource.attributes[name]
            if "." not in attribute.path:
                vals[attribute.path] = False if value is None else value
            if attribute.null_unless:
                vals[attribute.null_unless] = value is not None
        return vals

    @api.model
    def _item_commands(self, profile: models.Model, given: Any) -> list[Any]:
        items = self.env["profile.api.reader"]._objects(profile.item_ids, Selection(ITEM))
        current = {item["id"]: item for item in items}
        wanted = body.item_changes(given, current)
        kept = {item_id for item_id, _changes in wanted}
        commands = [Command.delete(item_id) for item_id in current if item_id not in kept]
        for item_id, changes in wanted:
            vals = self._field_values(ITEM, changes)
            if item_id is None:
                commands.append(Command.create(vals))
            elif vals:
                commands.append(Command.update(item_id, vals))
        return commands

    @api.model
    def _look_up(self, changes: dict[str, Any], profile: models.Model) -> dict[str, Any]:
        """Field values for the attributes that name other records."""
        vals: dict[str, Any] = {}
        if "client_id" in changes:
            vals["company_id"] = self._company_for(changes["client_id"], profile).id
        if "currency" in changes:
            vals["currency_id"] = self._currency(changes["currency"]).id
        if "language" in changes:
            vals["language"] = changes["language"] and self._language(changes["language"])
        template_id, reports = changes.get("template_id"), self.env["ir.actions.report"]
        if template_id and template_id not in (known := reports.search(INVOICE_REPORTS)).ids:
            choices = ", ".join(f"{report.id} ({report.name})" for report in known)
            raise BadInputError("template_id", f"{template_id} is none of the templates {choices}.")
        return vals

    @api.model
    def _company_for(self, client_id: int, profile: models.Model) -> models.Model:
        """The user's default company, unless the client belongs to another of theirs."""
        client = self.env["profile.api.reader"]._find(CLIENT, client_id)
        if not client:
            raise BadInputError("client_id", f"there is no client {client_id}.")
        if not client.active:
            raise BadInputError("client_id", f"client {client_id} is archived.")
        for company in profile.company_id or self.env.company | self.env.companies:
            if client.filtered_domain(client._check_company_domain(company)):
                return company
        raise BadInputError("client_id", f"client {client_id} belongs to another company.")

    @api.model
    def _currency(self, code: str) -> models.Model:
        currencies = self.env["res.currency"].with_context(active_test=False)
        currency = currencies.search([("name", "=", code.strip().upper())], limit=1)
        if not currency:
            raise BadInputError("currency", f"{shown(code)} is not a currency code.")
        if not currency.active:
            raise BadInputError(
                "currency",
                f"{currency.name} is not in use. Activate it in Odoo and give it a rate.",
            )
        return currency

    @api.model
    def _language(self, tag: str) -> str:
        installed = sorted(code for code, _name in self.env["res.lang"].get_installed())
        wanted = tag.strip().lower().replace("-", "_")
        usual = "en_us" if wanted == "en" else f"{wanted}_{wanted}"
        matches = [code for code in installed if code.lower() in (wanted, usual)]
        matches += [code for code in installed if code.split("_")[0] == wanted]
        if not matches:
            raise BadInputError(
                "language", f"{shown(tag)} is none of those installed: {', '.join(installed)}."
            )
        return matches[0]
