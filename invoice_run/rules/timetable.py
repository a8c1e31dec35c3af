"""When a schedule runs. Moments are naive UTC, as Odoo stores them; days are local."""

from dataclasses import dataclass
from datetime import date, datetime, time, timezone
from zoneinfo import ZoneInfo

from .periods import DAY, Calendar, Span, Unit

USUAL_HOUR = time(8)


def to_utc(day: date, clock: time, zone: ZoneInfo) -> datetime:
    return datetime.combine(day, clock, zone).astimezone(timezone.utc).replace(tzinfo=None)


def to_local(moment: datetime, zone: ZoneInfo) -> datetime:
    return moment.replace(tzinfo=timezone.utc).astimezone(zone).replace(tzinfo=None, fold=0)


def bounds(period: Span, zone: ZoneInfo) -> tuple[datetime, datetime]:
    """The period's first moment, and the first one after it."""
    return to_utc(period.start, time(), zone), to_utc(period.end + DAY, time(), zone)


def first_execution(today: date, start: date | None, unit: Unit, zone: ZoneInfo) -> datetime:
    """08:00 on the next day, Monday, 1st or 1 January that is not before `start`."""
    eve = max(today, start - DAY) if start else today
    return to_utc(Calendar.aligned(eve, unit).period_of(eve).end + DAY, USUAL_HOUR, zone)


@dataclass(frozen=True)
class Timetable:
    """Execution 0 is on the calendar's anchor, and all are at the same local time."""

    calendar: Calendar
    clock: time
    zone: ZoneInfo

    @classmethod
    def starting(cls, moment: datetime, unit: Unit, frequency: int, zone: ZoneInfo) -> "Timetable":
        local = to_local(moment, zone)
        return cls(Calendar(local.date(), unit, frequency), local.time(), zone)

    def day(self, index: int) -> date:
        return self.calendar.start_of(index)

    def moment(self, index: int) -> datetime:
        return to_utc(self.day(index), self.clock, self.zone)

    def period_before(self, day: date) -> Span:
        """The last period that is over on `day`: on an execution's day, it ended yesterday."""
        return self.calendar.period(self.calendar.index_of(day) - 1)
