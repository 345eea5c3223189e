namespace Cche2d.Compute;

/// <summary>
/// Walks all that a model must keep in order to go on with the same bits. One walk serves for writing
/// a checkpoint and for reading it, and the names are part of the file format.
/// </summary>
internal interface IStateVisitor
{
    void Visit(string name, Field field);

    void Visit(string name, ref double number);

    /// <param name="count">The length that the list must have; null for any.</param>
    void Visit(string name, List<double> numbers, int? count = null);

    /// <summary>
    /// For state that starts afresh when a model is loaded with any of these settings replaced.
    /// </summary>
    IStateVisitor ResetBy(params string[] settings);

    /// <summary>For state that the stored model may lack, if any of these settings was replaced.</summary>
    IStateVisitor OptionalAfter(params string[] settings);

    /// <summary>For state that earlier versions of the format lack. It then keeps its first value.</summary>
    IStateVisitor AddedIn(int version);
}

internal static class StateVisitors
{
    /// <summary>Counts are stored as doubles, which hold them exactly.</summary>
    public static long Visit(this IStateVisitor visitor, string name, long count)
    {
        double number = count;
        visitor.Visit(name, ref number);
        return (long)number;
    }

    public static void Visit(this IStateVisitor visitor, string name, ref CompensatedSum total)
    {
        var (sum, lost) = total;
        visitor.Visit(name, ref sum);
        visitor.Visit(name + ".lost", ref lost);
        total = new CompensatedSum(sum, lost);
    }
}
