import math

from odoo import api, models

from odoo.addons.invoice_run.models.chunked_job import COLLISIONS
from odoo.addons.queue_job.exception import RetryableJobError

from .chunked_job import CHANNEL


class InvoiceRunSending(models.AbstractModel):
    """Sending has lanes too. The scheduled action alone sends up to one chunk."""

    _inherit = "invoice.run.sending"

    @api.model
    def _hand_over(self) -> None:
        super()._hand_over()
        size, lanes = self._chunk_size(), self.env["chunked.job"]._limit("lanes")
        chunks = math.ceil(len(self._ready(size * lanes)) / size)
        for lane in range(chunks if chunks > 1 else 0):
            self._queue_lane(lane)

    @api.model
    def _queue_lane(self, lane: int) -> None:
        self.with_delay(
            channel=CHANNEL,
            description=self._description,
            identity_key=f"{self._name},{lane}",
            max_retries=0,
            priority=20,  # after the chunks that make invoices
        )._work_in_lane(lane)

    @api.model
    def _work_in_lane(self, lane: int) -> None:
        try:
            # A queue job may not commit, and e-invoicing does.
            if self._send_apart(self._chunk_size()):
                self._queue_lane(lane)
        except COLLISIONS as error:
            raise RetryableJobError(str(error), seconds=1, ignore_retry=True) from error
