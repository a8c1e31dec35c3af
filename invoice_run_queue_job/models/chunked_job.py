import math

from odoo import api, models

from odoo.addons.invoice_run.models.chunked_job import COLLISIONS
from odoo.addons.queue_job.exception import RetryableJobError

CHANNEL = "root.billing"


class ChunkedJob(models.AbstractModel):
    """A lane is a chain of queue jobs, each of which does one chunk and queues the next.

    No chunk belongs to a lane, so a lane that dies takes no work with it.
    """

    _inherit = "chunked.job"

    @api.model
    def _default_limits(self) -> dict[str, int]:
        return super()._default_limits() | {"lanes": 8}

    def _hand_over(self) -> None:
        super()._hand_over()
        queued = self._count_queued()
        for job in self:
            chunks = math.ceil(queued.get(job, 0) / self._limit("chunk_size"))
            for lane in range(min(chunks, self._limit("lanes"))):
                job._queue_lane(lane)

    def _queue_lane(self, lane: int) -> None:
        self.with_delay(
            channel=CHANNEL,
            description=self.display_name,
            identity_key=f"{self._name},{self.id},{lane}",
            max_retries=0,
        )._work_in_lane(lane)

    def _work_in_lane(self, lane: int) -> None:
        try:
            if self.exists() and self._work_in_background():
                self._queue_lane(lane)
            self.env.flush_all()
        except COLLISIONS as error:
            raise RetryableJobError(str(error), seconds=1, ignore_retry=True) from error
