using System.Diagnostics;

namespace Cche2d.Compute;

/// <summary>
/// Tells from the caller's waits, and from late workers, when threads cost more than they give.
/// </summary>
internal struct Contention
{
    /// <summary>Long enough to span a few of the scheduler's turns.</summary>
    private static readonly long Window = Stopwatch.Frequency / 40;

    private const int LeastRest = 8;
    private const int MostRest = 80;

    private long windowStart;
    private long waited;
    private long offers;
    private long late;
    private int rest;

    public bool IsResting { get; private set; }

    public void Count(bool wasLate)
    {
        offers++;
        late += wasLate ? 1 : 0;
    }

    public void Wait(long ticks) => waited += ticks;

    /// <summary>Each bad window in a row doubles the rest, which is counted in windows.</summary>
    public void Review()
    {
        long now = Stopwatch.GetTimestamp();
        long elapsed = now - windowStart;
        if (elapsed < (IsResting ? rest : 1) * Window)
        {
            return;
        }

        bool isBad = 4 * waited > elapsed || 2 * late > offers;
        if (isBad)
        {
            rest = Math.Clamp(2 * rest, LeastRest, MostRest);
        }
        else if (!IsResting)
        {
            rest = 0;
        }

        IsResting = isBad;
        windowStart = now;
        waited = 0;
        offers = 0;
        late = 0;
    }
}
