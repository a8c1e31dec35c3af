import base64
from datetime import datetime

from odoo import Command
from odoo.exceptions import UserError, ValidationError
from odoo.tests import Form

from odoo.addons.invoice_run.context_keys import IN_DIALOG

from .common import UsageCase

ASTERISK = '''\
"C1","0612345678","0199001234","out","""Ann"" <0612345678>","PJSIP/100-01","PJSIP/trunk-02","Dial","PJSIP/0199001234@trunk,60","2027-02-03 10:00:00","2027-02-03 10:00:05","2027-02-03 10:01:35",95,90,"ANSWERED","DOCUMENTATION"
"C1","0612345678","0199001235","out","","PJSIP/100-03","PJSIP/trunk-04","Dial","","2027-02-03 11:00:00",,"2027-02-03 11:00:20",20,0,"NO ANSWER","DOCUMENTATION"
"","+44 20 7946 0000","0199001236","out","","PJSIP/101-05","PJSIP/trunk-06","Dial","","2027-02-03 12:00:00","2027-02-03 12:00:01","2027-02-03 12:00:31",31,30,"ANSWERED","DOCUMENTATION"
'''  # noqa: E501
FREESWITCH = """\
"Ann","00442079460000","0199001234","default","2027-02-03 10:00:00","2027-02-03 10:00:05","2027-02-03 10:01:35","95","90","NORMAL_CLEARING","u-1","","","PCMU","PCMU"
"Ann","00442079460000","0199001235","default","2027-02-03 11:00:00","","2027-02-03 11:00:20","20","0","NO_ANSWER","u-2","","","PCMU","PCMU"
"""  # noqa: E501
LOG = ["client;time;product;quantity", *(f"C1;2027-02-03 1{n}:00;CALL;5" for n in (0, 0, 1, 2))]


class TestFormats(UsageCase):
    def dialog(self, text, **options):
        values = {"file": base64.b64encode(text.encode()), "filename": "calls.csv", "tz": "UTC"}
        return self.env["invoice.usage.import"].create(values | options)

    def upload(self, text, **options):
        return self.dialog(text, **options).action_import()["params"]["message"]

    def stored(self, *names):
        return [tuple(one[name] for name in names) for one in self.usage.search([], order="id")]

    def identify(self, name, **values):
        return self.env["invoice.usage.identifier"].create({"name": name, **values})

    def new_format(self, *columns, **values):
        lines = [Command.create({"position": n, "role": role}) for n, role in enumerate(columns, 1)]
        usual = {
            "name": "Own",
            "has_header": False,
            "partner_id": self.customer.id,
            "product_id": self.calls.id,
        }
        return self.env["invoice.usage.format"].create(usual | {"column_ids": lines} | values).id

    def test_the_shipped_formats(self):
        other = self.subscribe(partner_id=self.new_customer("Other").id)
        self.identify("+44 (20) 7946-0000", subscription_id=other.id)
        asterisk = {"format_id": self.env.ref("invoice_run_usage.format_asterisk").id}
        self.assertRaisesRegex(UserError, "gives: product", self.upload, ASTERISK, **asterisk)
        asterisk["product_id"] = self.calls.id
        self.assertIn("Skipped as the format says: 1.", self.upload(ASTERISK, **asterisk))
        self.assertIn("Imported: 0. Already there: 2.", self.upload(ASTERISK, **asterisk))
        self.assertRaisesRegex(
            UserError, "Row 3 has too few", self.upload, ASTERISK[:-30], **asterisk
        )
        switch = self.env.ref("invoice_run_usage.format_freeswitch")
        switch.duration_step = 60
        self.upload(FREESWITCH, format_id=switch.id, product_id=self.calls.id)
        self.assertEqual(
            self.stored("partner_id", "subscription_id", "quantity", "description"),
            [
                (self.customer, other.browse(), 1.5, "0199001234"),
                (other.partner_id, other, 0.5, "0199001236"),
                (other.partner_id, other, 2, "0199001234"),
            ],
        )

    def test_a_log_that_a_spreadsheet_has_saved_again_is_not_billed_twice(self):
        log, asterisk = ASTERISK.splitlines()[0], self.env.ref("invoice_run_usage.format_asterisk")
        options = {"format_id": asterisk.id, "product_id": self.calls.id}
        self.upload(log, **options)
        log = log.replace("2027-02-03", "03.02.2027")
        self.assertRaisesRegex(UserError, "imported already", self.upload, log, **options)
        self.assertIn("Imported: 0.", self.upload(log, overlap="skip", **options))

    def test_without_headings_a_row_with_a_cell_too_many_is_wrong(self):
        own, text = self.new_format("time", "quantity"), "2027-02-03,2\n2027-02-04,1,5"
        self.assertRaisesRegex(UserError, "Row 2: .*more cells", self.upload, text, format_id=own)

    def test_durations_totals_and_unix_times(self):
        own = self.new_format(
            "time",
            "quantity",
            "price",
            duration_unit="minutes",
            duration_step=30,
            price_is_total=True,
        )
        self.upload("1801648800;00:01:01;0,90\n1801648801;180;1\n", format_id=own)
        self.assertEqual(self.stored("time", "quantity")[0], (datetime(2027, 2, 3, 10), 1.5))
        self.assertEqual(self.bill().item_ids.move_id.amount_untaxed, 1.9)
        for row, cause in (("05:30;1", "neither seconds nor"), ("0;1", "no quantity")):
            self.assertRaisesRegex(
                UserError, cause, self.upload, f"1801648802;{row}", format_id=own
            )

    def test_hours_one_to_twenty_four_in_the_formats_zone(self):
        own = self.new_format("date", "time", "quantity", hours_end=True, tz="Europe/Madrid")
        self.upload("28/02/2027;1;0,5\n28/02/2027;23;1", format_id=own)
        self.assertEqual(
            self.stored("time"), [(datetime(2027, 2, 27, 23),), (datetime(2027, 2, 28, 21),)]
        )

    def test_an_identifier_is_whose_it_was_on_the_day(self):
        other = self.new_customer("Other")
        self.identify("M-7", partner_id=self.customer.id, date_end="2027-02-09")
        self.identify("m7", partner_id=other.id, date_start="2027-02-11")
        with self.assertRaisesRegex(ValidationError, "is Other's"), self.cr.savepoint():
            self.identify("M7", partner_id=self.customer.id, date_start="2027-03-01")
        rows = [f"M-7,2027-02-{day} 12:00,CALL,1" for day in ("09", "11", "10")]
        with self.assertRaisesRegex(UserError, "Row 4: no customer has the identifier “M-7”"):
            self.upload("\n".join(["identifier,time,product,quantity", *rows]))
        self.upload("\n".join(["client,time,product,quantity", *rows[:2]]))
        self.usage.add_records([self.call("2027-03-01", partner_id=False, identifier="M 7")])
        self.assertEqual(self.stored("partner_id"), [(self.customer,), (other,), (other,)])

    def test_headings_in_our_languages_and_with_units(self):
        for number, head in enumerate(
            (
                "Client;Date et heure (Europe/Paris);Produit;Quantité (min);Prix "
                "unitaire;Référence externe",
                "Client;Data i hora [CET];Producte;Quantitat;Preu unitari (EUR);Referència externa",
            )
        ):
            self.upload(f"{head}\nC1;2027-02-03 10:00;CALL;1;0,5;A{number}")
        self.assertEqual(self.stored("time", "price_unit"), [(datetime(2027, 2, 3, 9), 0.5)] * 2)
        with self.assertRaisesRegex(UserError, "Row 2: the prices are in “£”"):
            self.upload(f"{LOG[0]};price\n{LOG[1]};0,5 £")

    def test_the_dialog_names_unread_columns_first_and_maps_an_unknown_file(self):
        dialog = self.dialog(f"{LOG[0]};cost\n{LOG[1]};9").with_context(**{IN_DIALOG: True})
        self.assertEqual(dialog.action_import()["res_id"], dialog.id)
        self.assertEqual((dialog.ignored_columns, self.stored()), ("cost", []))
        dialog.action_import()
        dialog = self.dialog(
            "Wer;Wann;Status;Menge\nC1;2027-02-04;ok;7\nC1;2027-02-05;lost;8"
        ).with_context(**{IN_DIALOG: True})
        form = Form.from_action(dialog.env, dialog.action_import())
        form.product_id = self.calls
        for place, values in enumerate(
            ({"role": "client"}, {"role": "time"}, {"skip": "in", "skip_values": "Lost, x"})
        ):
            with form.column_ids.edit(place) as column:
                for name, value in values.items():
                    column[name] = value
        saved = form.save()
        self.assertEqual(saved.column_ids[3].sample, "7 · 8")
        saved.action_import()
        self.upload("Menge;Status;Wann;Wer\n9;ok;2027-02-06;C1", format_id=saved.id)
        self.assertEqual(self.stored("quantity"), [(5,), (7,), (9,)])

    def test_an_overlap_is_a_question(self):
        self.upload("\n".join(LOG[:2] + LOG[3:4]))
        with self.assertRaisesRegex(UserError, "2 of this file's 4 rows .* row 2"):
            self.upload("\n".join(LOG))
        with self.assertRaisesRegex(UserError, "1 of this file's 1 rows"):
            self.upload(f"{LOG[0]};reference\n{LOG[1]};A1")
        dialog = self.dialog("\n".join(LOG)).with_context(**{IN_DIALOG: True})
        dialog.action_import()
        self.assertIn("Should they be skipped", dialog.question)
        dialog.overlap = "skip"
        self.assertEqual(
            dialog.action_import()["params"]["message"], "Imported: 2. Already there: 2."
        )
        self.upload("\n".join(LOG), overlap="add")
        self.assertEqual(len(self.stored()), 8)

    def test_an_import_is_recorded_and_undone_while_it_is_unbilled(self):
        self.use()
        self.upload("\n".join(LOG))
        upload = self.env["invoice.usage.upload"].search([])
        self.assertRecordValues(upload, [{"filename": "calls.csv", "created_count": 4}])
        invoice = self.bill().item_ids.move_id
        self.assertRaisesRegex(UserError, "Cancel the invoices first", upload.action_undo)
        invoice.button_cancel()
        upload.action_undo()
        self.assertEqual((self.stored("quantity"), upload.undone_by_id), ([(1,)], self.env.user))

    def test_the_stated_size_is_what_a_request_can_carry(self):
        for megabytes, stated in ((1000, "100 MB"), (40, "30 MB")):
            self.env["ir.config_parameter"].set_param("web.max_file_upload_size", megabytes * 10**6)
            self.assertIn(stated, self.dialog("x").limits)
