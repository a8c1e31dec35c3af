import hashlib
import io
from collections import Counter
from typing import Any

import xlsxwriter  # type: ignore[import-untyped]

from odoo import api, fields, models
from odoo.exceptions import UserError
from odoo.tools import formatLang, split_every

from ..chunked_job import racing
from .contract_import_reader import LIMITS, Entry, Reading

TERMS = {"file", "company_id", "date_order", "decimal_mark", "encoding"}
SLICE = 1000


class ContractImport(models.Model):
    """One sheet of customers and contracts, all of it or none.

    The preview creates each record and rolls it back. The import creates drafts, kind by kind,
    and starts them once all are in. If one cannot be created, the others are deleted again.
    """

    _name = "contract.import"
    _inherit = ["chunked.job", "file.options.mixin"]
    _description = "Import of Contracts"
    _order = "id desc"
    _rec_name = "filename"
    _items_field = "item_ids"

    file = fields.Binary(required=True)
    filename = fields.Char("File Name")
    state = fields.Selection(
        [
            ("draft", "New"),
            ("checking", "Checking"),
            ("wrong", "Wrong Rows"),
            ("ready", "Ready"),
            ("importing", "Importing"),
            ("undoing", "Undoing"),
            ("done", "Imported"),
        ],
        "Status",
        required=True,
        readonly=True,
        copy=False,
        default="draft",
    )
    item_ids = fields.One2many("contract.import.item", "import_id", readonly=True)
    wrong_item_ids = fields.One2many(
        "contract.import.item",
        "import_id",
        "Wrong Rows",
        domain=[("state", "=", "wrong")],
        readonly=True,
    )
    contract_item_ids = fields.One2many(
        "contract.import.item",
        "import_id",
        "Contracts",
        domain=[("kind", "=", "contract")],
        readonly=True,
    )
    customer_item_ids = fields.One2many(
        "contract.import.item",
        "import_id",
        "Customers",
        domain=[("kind", "=", "customer")],
        readonly=True,
    )
    ignored_columns = fields.Char("Columns Not Read", readonly=True, copy=False)
    price_units = fields.Json(readonly=True, copy=False)
    digest = fields.Char(readonly=True, copy=False, help="Of what was previewed.")
    steps = fields.Json(readonly=True, copy=False, help="The (task, kind) that are still to come.")
    summary = fields.Text("Outcome", compute="_compute_figures")
    wrong_count = fields.Integer("Wrong", compute="_compute_figures")
    currency_id = fields.Many2one(related="company_id.currency_id")
    monthly_total = fields.Monetary(
        compute="_compute_figures",
        help="What the sheet's contracts come to in a month, after discounts and without tax.",
    )
    limits = fields.Char(compute="_compute_limits")

    _one_at_a_time = models.UniqueIndex("(company_id) WHERE state IN ('importing', 'undoing')")

    @api.model
    def _guarded_fields(self) -> set[str]:
        own = {"state", "ignored_columns", "price_units", "digest", "steps"}
        return super()._guarded_fields() | own | {n for n in self._fields if n.endswith("item_ids")}

    @api.model
    def _kinds(self) -> list[str]:
        """In the order in which they are created."""
        return ["customer", "contract"]

    @api.depends_context("lang")
    def _compute_limits(self) -> None:
        self.limits = self.env._(
            "A CSV or XLSX file of up to %(rows)s rows and %(size)s MB.",
            rows=formatLang(self.env, LIMITS.rows, digits=0),
            size=LIMITS.megabytes,
        )

    @api.depends("state", "item_ids")
    @api.depends_context("lang")
    def _compute_figures(self) -> None:
        counts: Counter[Any] = Counter()
        totals: Counter[Any] = Counter()
        for job, kind, state, count, amount in self.item_ids.browse()._read_group(
            [("import_id", "in", self.ids)],
            ["import_id", "kind", "state"],
            ["__count", "monthly_amount:sum"],
        ):
            counts.update({(job, kind, state): count, (job, state): count})
            totals[job] += amount
        for job in self:
            own, lines = job._origin, []
            job.wrong_count, job.monthly_total = counts[own, "wrong"], totals[own]
            for kind in self._kinds():
                figures = {
                    "what": self._fields[f"{kind}_item_ids"]._description_string(self.env),
                    "new": counts[own, kind, "new"] + counts[own, kind, "created"],
                    "known": counts[own, kind, "known"],
                }
                lines.append(
                    self.env._("%(what)s: %(new)s created, %(known)s there already.", **figures)
                    if job.state == "done"
                    else self.env._(
                        "%(what)s: %(new)s to create, %(known)s there already.", **figures
                    )
                )
            job.summary = "\n".join(lines)

    def write(self, vals: dict[str, Any]) -> bool:
        """What is imported is what was previewed."""
        if TERMS.isdisjoint(vals):
            return super().write(vals)
        self._check_not_begun()
        result = super().write(vals)
        self.sudo()._forget()  # the state and the items are closed to writing
        return result

    @api.ondelete(at_uninstall=False)
    def _check_not_begun(self) -> None:
        if any(job.is_working or job.state == "done" for job in self):
            raise UserError(self.env._("This import has begun. For another sheet, make a new one."))

    def _forget(self) -> None:
        self.item_ids.flush_model()
        self.env.cr.execute(
            "DELETE FROM contract_import_item WHERE import_id = ANY(%s)", [self.ids]
        )
        self.env.invalidate_all()
        self.write({"state": "draft", "ignored_columns": False})

    def _items(self, *domain: Any) -> models.Model:
        return self.item_ids.browse().search([("import_id", "=", self.id), *domain])

    # The preview

    def _read_sheet(self) -> tuple[Reading, str]:
        data = self._file_data()
        reading = self._for_work().env["contract.import.reader"]._read(self, data)
        told = [
            (e.kind, e.rows, e.res_id, bool(e.fault), e.values) for e in reading.entries.values()
        ]
        return reading, hashlib.sha256(repr(told).encode()).hexdigest()

    def action_preview(self) -> None:
        self.ensure_one()
        self.check_access("write")
        self._check_not_begun()
        self._preview(*self._read_sheet())

    def _preview(self, reading: Reading, digest: str) -> None:
        job = self.sudo()  # the state and the items are closed to writing
        job._forget()
        ids: dict[Entry, int] = {}
        needed = {link for entry in reading.entries.values() for link in entry.links.values()}
        for kind in ("row", *self._kinds()):
            own = (entry for entry in reading.entries.values() if entry.kind == kind)
            for entries in split_every(SLICE, own):
                values = [
                    job.item_ids.browse()._prepare(job, entry, ids, entry in needed)
                    for entry in entries
                ]
                ids |= dict(zip(entries, job.item_ids.browse().create(values).ids, strict=True))
                self.env.invalidate_all()
        job.write(
            {
                "state": "checking",
                "digest": digest,
                "ignored_columns": ", ".join(reading.table.ignored),
                "price_units": sorted(reading.units),
            }
        )
        self._open()
        kinds = Counter(entry.kind for entry in reading.entries.values())
        self._work_or_hand_over(max(kinds.values()))

    # The import

    def action_import(self) -> dict[str, Any] | None:
        """A second click finds it begun, and does nothing."""
        self.ensure_one()
        self.check_access("write")
        if self.state in ("importing", "undoing", "done"):
            return None
        if self.state == "draft":
            self.action_preview()
        if self.state != "ready":
            raise UserError(
                self.env._("Only a sheet that is checked, and has no wrong row, is imported.")
            )
        if self.search(
            [("company_id", "=", self.company_id.id), ("state", "in", ("importing", "undoing"))]
        ):
            raise UserError(self.env._("Another sheet is being imported. Wait for it to finish."))
        reading, digest = self._read_sheet()
        if digest != self.digest:
            self._preview(reading, digest)
            message = self.env._("The records have changed since the preview. Look at it again.")
            params = {
                "type": "warning",
                "message": message,
                "next": {"type": "ir.actions.client", "tag": "soft_reload"},
            }
            return {"type": "ir.actions.client", "tag": "display_notification", "params": params}
        steps = [(task, kind) for task in ("create", "start") for kind in self._kinds()]
        with racing(self.env):
            self.sudo().write({"state": "importing", "steps": steps})  # see _preview
        self._open()
        kinds = Counter(entry.kind for entry in reading.entries.values() if not entry.res_id)
        self._work_or_hand_over(max(kinds.values(), default=0))
        return None

    def action_retry_failed(self) -> None:
        """For records that are in, and could not be started."""
        self.check_access("write")
        for job in self.filtered(lambda job: job.state == "done" and not job.is_working):
            failed = job.sudo()._items(("state", "=", "wrong"))  # see _preview
            failed.write({"task": "start", "state": "created", "reason": False})
            job._start()

    def _work_chunk(self) -> int:
        job = self.sudo()  # see _for_work
        steps = job.steps
        return super()._work_chunk() or int(job.is_working and job.steps != steps)

    def _finish(self) -> None:
        super()._finish()
        steps, is_wrong = self.steps or [], bool(self._items(("state", "=", "wrong")))
        if self.state == "checking":
            self.state = "wrong" if is_wrong else "ready"
            return
        is_all_in = ["start", self._kinds()[0]] not in steps
        if self.state == "importing" and is_wrong and not is_all_in:
            self.state, steps = "undoing", [["undo", kind] for kind in reversed(self._kinds())]
        if not steps:
            self.state = "wrong" if self.state == "undoing" else "done"
            return
        (task, kind), *self.steps = steps
        state = "new" if task == "create" else "created"
        self._items(("kind", "=", kind), ("state", "=", state)).task = task
        self._open()

    def action_stop(self) -> None:
        """Stopping an import undoes it, and the undoing goes on to its end."""
        self.check_access("read")
        super(ContractImport, self.filtered(lambda job: job.state != "undoing")).action_stop()

    def action_view_subscriptions(self) -> dict[str, Any]:
        self.check_access("read")
        ids = self._items(("kind", "=", "contract"), ("res_id", "!=", 0)).mapped("res_id")
        return (
            self.env["sale.subscription"]
            .browse(ids)
            ._get_records_action(name=self.env._("Subscriptions"))
        )

    @api.model
    def _template(self) -> bytes:
        """An empty workbook with the headings, in the user's language."""
        self.browse().check_access("create")
        output = io.BytesIO()
        with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
            sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
            formats = {"day": "yyyy-mm-dd", "number": "General"}
            for place, heading in enumerate(
                self.env["contract.import.reader"]._headings().values()
            ):
                label = heading.label
                text = self.env._(label)
                cells = book.add_format({"num_format": formats.get(heading.kind, "@")})
                sheet.set_column(place, place, max(len(text) + 3, 14), cells)
                sheet.write_string(0, place, text, bold)
            sheet.freeze_panes(1, 0)
        return output.getvalue()
