"""Materials. Each delivery has a price, which all work pays that takes the material before it."""

from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.jit.vectors import WIDTH, Singles, all_of, block_of, load, store
from glowshop_solver.model.arrays import Records
from glowshop_solver.search.starts.relaxation.grid import Grid
from glowshop_solver.search.starts.relaxation.multipliers import Multipliers, taken_between

# In typical uses.
_MOST_SHORTAGE = 3.0
# Of its price, in a delivery's unit of steps and surcharges.
_PRICE_SHARE = 0.2


@inlined
def _level(grid: Grid, stock: Records) -> float:
    level: float = grid.fineness + _PRICE_SHARE * stock.price
    return level


@subroutine
def take_stock(grid: Grid, multipliers: Multipliers, operation: int, start: int, sign: int) -> None:
    """Take (sign 1) or give back (sign -1) an operation's materials."""
    for use in grid.uses[grid.uses_begin[operation] : grid.uses_begin[operation + 1]]:
        for stock in multipliers.stock[use.deliveries_begin : use.deliveries_end]:
            stock.shortage += sign * use.quantity * (start < stock.tick)


@subroutine
def charge_stock(
    grid: Grid, multipliers: Multipliers, operation: int, origin: int, first: int, beyond: int, ready: Singles
) -> None:
    """Add to the cost of each start between these columns, the first of all being at tick `origin`."""
    for use in grid.uses[grid.uses_begin[operation] : grid.uses_begin[operation + 1]]:
        for stock in multipliers.stock[use.deliveries_begin : use.deliveries_end]:
            shortage = min(max(stock.shortage + use.quantity, 0.0), _MOST_SHORTAGE)
            price = stock.price + multipliers.surcharge[0] * _level(grid, stock) * shortage
            arrival = stock.tick - origin
            for column in range(block_of(first), arrival if arrival < beyond and price > 0 else 0, WIDTH):
                charges = all_of(use.quantity * price) * taken_between(column, 0, arrival)
                store(ready, column, load(ready, column) + charges)


@subroutine
def adjust_stock_prices(grid: Grid, multipliers: Multipliers, step: float) -> None:
    for stock in multipliers.stock:
        shortage = min(max(stock.shortage, -_MOST_SHORTAGE), _MOST_SHORTAGE)
        stock.price = max(stock.price + step * _level(grid, stock) * shortage, 0.0)
