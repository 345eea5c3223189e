using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Solvers;

namespace Cche2d.Flow.Boundaries;

/// <summary>
/// An outlet whose discharge rises with its level, Q = R(η). Each body of water has its own level, so none is
/// poured into another. That level is an unknown of the surface correction, with the law linearised as
/// Q = R(η₀) + R′ (η − η₀), so the law holds at any step.
/// </summary>
internal abstract class RatedOutlet : LevelBoundary
{
    /// <summary>The rise over which R′ is measured, as a share of the dry depth.</summary>
    private const double Nudge = 1e-3;

    /// <summary>Slower flow than this Froude number is measured as if it were that fast.</summary>
    private const double LeastFroude = 0.01;

    private readonly RimBodies bodies;
    private readonly Func<double, double> excess;

    /// <summary>By the first edge of each body: R(η₀) in m³/s, and R′ in m²/s.</summary>
    private readonly (double Outflow, double Slope)[] tangents;

    /// <summary>The body whose root is being sought.</summary>
    private (Body Body, Section Section, double Level) river;

    protected RatedOutlet(FlowFields flow, string name, BoundaryEdge[] edges)
        : base(flow, name, edges, null)
    {
        bodies = new RimBodies(flow, edges);
        tangents = new (double, double)[edges.Length];
        excess = Excess;
    }

    /// <summary>They stay the same through a step.</summary>
    protected override ReadOnlySpan<Body> Bodies => bodies.All;

    public override void Restart(double time)
    {
        PlaceGhosts();
        bodies.Find();
        foreach (var body in Bodies)
        {
            Hold(body, InnerLevel(body));
        }
    }

    public override void Save()
    {
        base.Save();
        bodies.Find();
    }

    /// <summary>
    /// Each body's level follows the first iterate inside, or there would be a step between them.
    /// </summary>
    public override void Predict(double time)
    {
        foreach (var body in Bodies)
        {
            double rise = MeanRiseInside(body);
            foreach (var edge in Edges.AsSpan(body.Range))
            {
                ref double ghost = ref Flow.Now.Level.At(edge.Ghost);
                ghost = ghost > edge.Bed ? Math.Max(ghost + rise, edge.Bed) : ghost;
            }
        }
    }

    /// <summary>
    /// Adds each body's law to the surface correction, once the provisional fluxes are set.
    /// </summary>
    public void Join(Junctions junctions, Field correction, double tau)
    {
        foreach (var body in Bodies)
        {
            var (ratedOutflow, slope) = tangents[body.First];
            double surplus = -ratedOutflow;
            for (int n = body.First; n < body.End; n++)
            {
                var edge = Edges[n];
                surplus -= edge.Inflow;
                if (IsHeld(n))
                {
                    double link = edge.Family.Link.At(edge.Index);
                    junctions.Link(edge.Cell, edge.Ghost, link, offset: correction.At(edge.Ghost));
                }
            }

            junctions.Complete(storage: tau * slope, source: tau * surplus);
        }
    }

    public override void ApplyCorrection(Field correction)
    {
        for (int n = 0; n < Edges.Length; n++)
        {
            if (IsHeld(n))
            {
                Retarget(n, Flow.Now.Level.At(Edges[n].Ghost) + correction.At(Edges[n].Ghost));
            }
        }

        base.ApplyCorrection(correction);
    }

    /// <summary>Σ |Q − R(η)| over the bodies that the law holds, as a share of the whole outflow.</summary>
    public double Mismatch()
    {
        double mismatch = 0;
        double scale = Tiny;
        foreach (var body in Bodies)
        {
            var section = Measure(body, tau: 0);
            scale += Math.Max(Math.Abs(section.Outflow), LeastFroude * section.CriticalOutflow(Flow.Gravity));
            if (section.Area > 0 && IsHeld(LowestEdge(body)))
            {
                mismatch += Math.Abs(section.Outflow - Rating(body, Level(body)));
            }
        }

        return mismatch / scale;
    }

    /// <summary>A body's outflow at a level (m³/s).</summary>
    protected abstract double Rating(Body body, double level);

    /// <summary>The latest iterate (m). The lowest edge is the last to become an overfall.</summary>
    protected double Level(Body body) => Flow.Now.Level.At(Edges[LowestEdge(body)].Ghost);

    /// <summary>
    /// η₀ is where the rating meets an estimate of the river's response, Q − Admittance Δη. That keeps
    /// Newton's method safe where the rating is flat or sharply bent.
    /// </summary>
    protected override double NextLevel(StepPlan plan, Body body, Section section)
    {
        river = (body, section, Level(body));
        double bed = Edges[LowestEdge(body)].Bed;
        double level = section.Area > 0 && Excess(bed) < 0 ? FindRoot(bed) : bed;
        double outflow = Rating(body, level);
        double rise = Nudge * Flow.DryDepth;
        tangents[body.First] = (outflow, Math.Max(Rating(body, level + rise) - outflow, 0) / rise);
        return level;
    }

    private double Excess(double level) =>
        Rating(river.Body, level) - river.Section.Outflow + river.Section.Admittance * (level - river.Level);

    private double FindRoot(double bed)
    {
        double root = Root.Above(excess, bed, height: Math.Max(river.Level - bed, Flow.DryDepth));
        return double.IsFinite(root) ? root : river.Level;
    }

    /// <summary>Since the start of the step, weighted by depth (m).</summary>
    private double MeanRiseInside(Body body)
    {
        double sum = 0;
        double area = Tiny;
        foreach (var edge in Edges.AsSpan(body.Range))
        {
            double edgeArea = edge.Length * InnerDepth(edge);
            sum += edgeArea * (Flow.Now.Level.At(edge.Cell) - Flow.Start.Level.At(edge.Cell));
            area += edgeArea;
        }

        return sum / area;
    }

    private int LowestEdge(Body body)
    {
        int lowest = body.First;
        for (int n = body.First + 1; n < body.End; n++)
        {
            lowest = Edges[n].Bed < Edges[lowest].Bed ? n : lowest;
        }

        return lowest;
    }

    /// <summary>The mean level at which the water inside would meet the opening.</summary>
    private double InnerLevel(Body body)
    {
        double sum = 0;
        double area = 0;
        foreach (var edge in Edges.AsSpan(body.Range))
        {
            double depth = InnerDepth(edge);
            sum += edge.Length * depth * (edge.Bed + depth);
            area += edge.Length * depth;
        }

        return area > 0 ? sum / area : Edges[LowestEdge(body)].Bed;
    }
}
