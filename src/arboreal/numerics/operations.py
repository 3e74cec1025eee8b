"""The operations that a traced formula is made of. They are numbers, for the kernels' sake."""

ADD = 0
SUBTRACT = 1
MULTIPLY = 2
DIVIDE = 3
MINIMUM = 4
MAXIMUM = 5
POWER = 6
# These three ignore their second operand.
ABSOLUTE = 7
EXP = 8
LOG = 9
# a × b + c. It is never recorded, but a program merges two steps into it.
MULTIPLY_ADD = 10
