from . import controllers
from . import models
from . import shortcuts
from . import wizards
from . import demo
from .hooks import post_init_hook
