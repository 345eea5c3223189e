namespace Cche2d.Compute;

/// <summary>How many threads a model takes when its settings name no count.</summary>
internal static class Cores
{
    [ThreadStatic]
    private static int limit;

    public static int Automatic =>
        limit > 0 ? Math.Min(limit, Environment.ProcessorCount) : Environment.ProcessorCount;

    /// <summary>
    /// For the models that this thread makes from now on; 0 or less lifts it. Returns the limit before.
    /// </summary>
    public static int Limit(int threads)
    {
        int before = limit;
        limit = Math.Max(threads, 0);
        return before;
    }
}
