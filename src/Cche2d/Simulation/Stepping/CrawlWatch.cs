namespace Cche2d.Simulation.Stepping;

/// <summary>Notices, once, that a run crawls.</summary>
internal sealed class CrawlWatch(Timeline timeline)
{
    /// <summary>The pace is judged over so many steps, more than a bore takes to leave a small mesh.</summary>
    private const int Window = 100;

    /// <summary>A run that needs so many more steps at that pace takes hours even on a small mesh.</summary>
    private const double TooManySteps = 1e7;

    private (double Time, long Retries) start;
    private int steps;
    private bool hasNoticed;

    /// <summary>The mean step of the last window (s).</summary>
    public double Pace { get; private set; }

    /// <summary>Whether half of the last window's steps had to be repeated.</summary>
    public bool IsRepeating { get; private set; }

    /// <summary>Follows each automatic step.</summary>
    /// <param name="until">The end of the run; infinite if it has none.</param>
    public bool Notices(double until)
    {
        if (hasNoticed || steps++ % Window > 0)
        {
            return false;
        }

        Pace = (timeline.Time - start.Time) / Window;
        IsRepeating = timeline.Retries - start.Retries > Window / 2;
        bool isEndless = double.IsFinite(until) && until - timeline.Time > TooManySteps * Pace;
        start = (timeline.Time, timeline.Retries);
        hasNoticed = steps > 1 && (IsRepeating || isEndless);
        return hasNoticed;
    }
}
