from . import models
from . import wizards
from . import demo
from .hooks import keep_way_of_booking
