namespace Cche2d.Solvers;

/// <summary>
/// Links of a <see cref="Network"/> between cells that are no neighbours, as through a culvert. What a cell
/// sends is part of its storage, so a preconditioner takes the far end as held. What arrives is added here.
/// </summary>
/// <param name="capacity">The most links that there can be.</param>
internal sealed class Bypasses(int capacity)
{
    private readonly Bypass[] all = new Bypass[2 * capacity];
    private int count;

    public void Clear() => count = 0;

    /// <summary>A link that passes forward × x_from − backward × x_to.</summary>
    public void Add(Field storage, nint from, nint to, double forward, double backward)
    {
        storage.At(from) += forward;
        storage.At(to) += backward;
        all[count++] = new Bypass(from, to, forward);
        all[count++] = new Bypass(to, from, backward);
    }

    /// <summary>Adds what the far ends send after a change of x.</summary>
    public void AddArrivals(Field change, Field to)
    {
        foreach (var (sender, receiver, link) in all.AsSpan(0, count))
        {
            to.At(receiver) += link * change.At(sender);
        }
    }

    /// <summary>Completes image = A x, and its sums image · other and image².</summary>
    public Totals Complete(Totals sums, Field x, Field image, Field other)
    {
        foreach (var (sender, receiver, link) in all.AsSpan(0, count))
        {
            double before = image.At(receiver);
            double after = before - link * x.At(sender);
            sums += new Totals((after - before) * other.At(receiver), after * after - before * before, 0);
            image.At(receiver) = after;
        }

        return sums;
    }

    private readonly record struct Bypass(nint Sender, nint Receiver, double Link);
}
