namespace Cche2d.Simulation.Stepping;

/// <summary>Notices, once, that a run crawls.</summary>
internal sealed class CrawlWatch(Timeline timeline)
{
    /// <summary>
    /// The pace is judged over so many steps, more than a bore takes to leave a small mesh.
    /// </summary>
    private const int Window = 100;

    /// <summary>A run that needs so many more steps at that pace takes hours even on a small mesh.</summary>
    private const double TooManySteps = 1e7;

    /// <summary>
    /// Steps that grow by this factor from one half of a window to the next are leaving a jolt behind.
    /// </summary>
    private const double Recovery = 1.2;

    private (double Time, long Retries) start;
    private double halfway;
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
        halfway = steps % Window == Window / 2 ? timeline.Time : halfway;
        if (hasNoticed || steps++ % Window > 0)
        {
            return false;
        }

        Pace = (timeline.Time - start.Time) / Window;
        IsRepeating = timeline.Retries - start.Retries > Window / 2;
        bool isEndless = double.IsFinite(until) && until - timeline.Time > TooManySteps * Pace;
        bool isRecovering = timeline.Time - halfway > Recovery * (halfway - start.Time);
        start = (timeline.Time, timeline.Retries);
        hasNoticed = steps > 1 && (IsRepeating || (isEndless && !isRecovering));
        return hasNoticed;
    }
}
