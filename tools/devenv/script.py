"""Run standard input with `env`, as the superuser. Nothing is committed unless it commits."""

import code
import sys
import threading
from contextlib import closing

import odoo.init
from odoo import api
from odoo.modules.registry import Registry
from odoo.tools import config


def main() -> None:
    config.parse_config(["--log-level=warn", *sys.argv[1:]], setup_logging=True)
    [database] = config["db_name"]
    threading.current_thread().dbname = database  # type: ignore[attr-defined]
    with closing(Registry(database).cursor()) as cursor:  # closing rolls back
        context = api.Environment(cursor, api.SUPERUSER_ID, {})["res.users"].context_get()
        env = api.Environment(cursor, api.SUPERUSER_ID, context)
        env.transaction.default_env = env
        names = {"__name__": "__main__", "env": env, "self": env.user, "odoo": odoo}
        if sys.stdin.isatty():
            code.interact(f"`env` is on {database}; env.cr.commit() keeps changes.", local=names)
        else:
            exec(compile(sys.stdin.read(), "<stdin>", "exec"), names)


if __name__ == "__main__":
    main()
