namespace Cche2d.Compute;

/// <summary>Neumaier's summation: the error does not grow with the number of terms.</summary>
internal readonly record struct CompensatedSum(double Sum, double Lost)
{
    public double Value => Sum + Lost;

    public static CompensatedSum operator +(CompensatedSum total, double term)
    {
        double sum = total.Sum + term;
        double lost = Math.Abs(total.Sum) >= Math.Abs(term) ? total.Sum - sum + term : term - sum + total.Sum;
        return new(sum, total.Lost + lost);
    }
}
