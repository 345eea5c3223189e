namespace Cche2d.Sediment.Graded;

/// <summary>
/// The make-up of the bed load where rock leaves the active layer thin. Far more passes there than lies there,
/// so the layer's own fractions say little, and would swing from step to step. What the layer lacks of its full
/// thickness therefore counts with the make-up of what has last passed.
/// </summary>
internal sealed class ThinCover(FieldPool pool, Sweep sweep, MovingBed bed, Stratigraphy layers)
{
    /// <summary>Less bed than this leaves the remembered make-up as it is (m).</summary>
    private const double Trace = 1e-9;

    /// <summary>By class, its share of the load that a node passes on, after <see cref="Update"/>.</summary>
    public readonly Field[] Mobile = [.. layers.Active.Select(_ => pool.Scratch())];

    /// <summary>By class, the thickness that bed load has just brought to each node (m).</summary>
    public readonly Field[] Arrived = [.. layers.Active.Select(_ => pool.Scratch())];

    /// <summary>By class, its share of what has last passed. All are 0 until something has.</summary>
    private readonly Field[] passed = [.. layers.Active.Select(_ => pool.Allocate())];

    private readonly MovingBed bed = bed;
    private readonly Stratigraphy layers = layers;

    public void Update() => sweep.Run(new Blend(this));

    /// <summary>Comes after the bed load of every class has moved.</summary>
    public void Remember() => sweep.Run(new Note(this));

    public void Visit(IStateVisitor visitor)
    {
        foreach (var (size, field) in passed.Index())
        {
            visitor.AddedIn(version: 4).Visit($"grading.{size}.passed", field);
        }
    }

    private readonly struct Blend(ThinCover cover) : IKernel
    {
        public void Apply(nint k)
        {
            Wide bare = Positive(1 - cover.bed.Loose(k) / cover.layers.FullThickness(k));
            Wide ownShare = 1 - bare * Stratigraphy.Sum(cover.passed, k);
            for (int size = 0; size < cover.passed.Length; size++)
            {
                cover.Mobile[size][k] =
                    ownShare * cover.layers.Fractions[size][k] + bare * cover.passed[size][k];
            }
        }
    }

    private readonly struct Note(ThinCover cover) : IKernel
    {
        public void Apply(nint k)
        {
            Wide total = Stratigraphy.Sum(cover.Arrived, k) + cover.layers.Thickness(k) + Trace;
            for (int size = 0; size < cover.passed.Length; size++)
            {
                Wide present = cover.Arrived[size][k] + cover.layers.Active[size][k];
                Wide share = (present + Trace * cover.passed[size][k]) / total;
                cover.passed[size][k] = (share > 1e-30) & share;
            }
        }
    }
}
