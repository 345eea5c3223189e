namespace Cche2d.Solvers;

/// <summary>A diagonally dominant band matrix in borrowed memory, and then its LU factors.</summary>
/// <param name="band">How far from the diagonal its entries reach.</param>
internal readonly ref struct BandMatrix(Span<double> entries, int size, int band)
{
    private readonly Span<double> entries = entries;

    public ref double this[int row, int column] => ref entries[row * 2 * band + band + column];

    /// <summary>The entries that such a matrix takes.</summary>
    public static int Length(int size, int band) => size * (2 * band + 1);

    /// <summary>Gauss's elimination, which needs no pivoting. It inverts the diagonal.</summary>
    public void Factorise()
    {
        for (int pivot = 0; pivot < size; pivot++)
        {
            int end = Math.Min(pivot + band + 1, size);
            this[pivot, pivot] = 1 / this[pivot, pivot];
            for (int row = pivot + 1; row < end; row++)
            {
                double factor = this[row, pivot] *= this[pivot, pivot];
                for (int column = pivot + 1; column < end && factor != 0; column++)
                {
                    this[row, column] -= factor * this[pivot, column];
                }
            }
        }
    }

    /// <summary>Replaces a right-hand side by its solution.</summary>
    public void Solve(Span<double> x)
    {
        for (int row = 0; row < size; row++)
        {
            x[row] -= Product(row, x, first: Math.Max(row - band, 0), end: row);
        }

        for (int row = size - 1; row >= 0; row--)
        {
            double known = Product(row, x, first: row + 1, end: Math.Min(row + band + 1, size));
            x[row] = (x[row] - known) * this[row, row];
        }
    }

    private double Product(int row, ReadOnlySpan<double> x, int first, int end)
    {
        double sum = 0;
        for (int column = first; column < end; column++)
        {
            sum += this[row, column] * x[column];
        }

        return sum;
    }
}
