"""The largest problem and steel list that the engine accepts. Past these it refuses at once."""

MAX_BEAMS = 1_000_000
MAX_DEMANDS = 100_000  # also orders and stock targets
MAX_FORMS = 5_000
MAX_SECTIONS = 1_000
MAX_DAYS = 10_000  # day numbers stated in a problem; a plan may run longer
MAX_WORK_DAYS = 100_000  # that the beams would take even if they filled every form
MAX_CURE_DAYS = 365
MAX_LENGTH_MM = 500_000
MAX_WEIGHT = 1_000_000
MAX_DAILY_LIMITS = 100
MAX_AMOUNT = 1_000_000_000  # any number in a daily limit
MAX_BAR_LENGTHS = 100  # in a steel list. Its pieces and offcuts count as demands and beams do
MAX_FORM_DAYS = 4_000_000  # that a plan's pours take in all. Past this the answer is `unknown`
MAX_FILE_BYTES = 2**30
MAX_PLAN_DAYS = MAX_DAYS + MAX_BEAMS * MAX_CURE_DAYS  # the longest that such a problem can take
