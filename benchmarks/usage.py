"""Usage records for the benchmark. These functions run inside Odoo."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

from odoo.api import Environment
from odoo.tools import SQL

from devenv.project import HOME

from . import books, jobs

UPLOAD, RAW = HOME / "usage-upload.csv", HOME / "usage-raw.csv"


def _last_month() -> tuple[date, date]:
    end = date.today().replace(day=1) - timedelta(days=1)
    return end.replace(day=1), end


def _calls(clients: int, rows: int) -> Iterator[tuple[int, datetime, int]]:
    start = datetime.combine(_last_month()[0], datetime.min.time())
    for row in range(rows):
        yield row % clients, start + timedelta(seconds=row * 2_000_000 // rows), 1 + row % 30


def write_files(env: Environment, clients: int, rows: int) -> None:
    """The same records twice: as a person uploads them, and as COPY takes them."""
    partners, product = books.customers(env, clients), books.products(env)[0]
    ids, refs, company = partners.ids, partners.mapped("ref"), env.company.id
    code, product_id = product.default_code, product.id
    with UPLOAD.open("w") as upload, RAW.open("w") as raw:
        upload.write("client,time,product,quantity,description,reference\n")
        for row, (client, time, minutes) in enumerate(_calls(clients, rows)):
            rest = f"{minutes},Call to line {row % 9973},CDR-{row:09d}\n"
            upload.write(f"{refs[client]},{time},{code},{rest}")
            raw.write(f"{company},{ids[client]},{time},{product_id},{rest}")


def load(env: Environment) -> None:
    env["invoice.usage.loader"]._load_file(Path(UPLOAD).read_bytes(), zone="UTC")


def copy(env: Environment) -> None:
    columns = "company_id, partner_id, time, product_id, quantity, description, reference"
    with RAW.open() as raw:
        env.cr.copy_expert(f"COPY invoice_usage ({columns}) FROM STDIN (FORMAT csv)", raw)


def stored(env: Environment) -> list[Any]:
    env.cr.execute(
        "SELECT count(*), sum(hashtext(concat_ws(' ', partner_id, time, product_id,"
        " quantity::int, description, reference)))::text FROM invoice_usage"
    )
    return list(env.cr.fetchone())


def record(env: Environment, clients: int, each: int) -> None:
    """A thousand minutes for each client, in `each` records, in the order of their times."""
    product = books.products(env)[0]
    product.list_price = 0.05
    env.cr.execute(
        SQL(
            "INSERT INTO invoice_usage"
            " (company_id, partner_id, time, product_id, quantity, reference) SELECT %s, client,"
            " %s::timestamp + n * interval '30 minutes', %s, %s, client || '-' || n"
            " FROM generate_series(1, %s) n, unnest(%s) client ORDER BY n",
            env.company.id,
            _last_month()[0],
            product.id,
            1000 // each,
            each,
            books.customers(env, clients).ids,
        )
    )


def bill(env: Environment) -> None:
    start, end = _last_month()
    everything = env.ref("invoice_run_usage.filter_all_usage")
    env["invoice.run.wizard"].create(
        {
            "date_start": start,
            "date_end": end,
            "usage_filter_ids": everything.ids,
            "delivery": "post",
        }
    ).action_run_now()
    jobs.work_in_cron(env)
