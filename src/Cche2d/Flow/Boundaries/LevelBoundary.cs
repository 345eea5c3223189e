using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Forcings;
using Cche2d.Meshes;

namespace Cche2d.Flow.Boundaries;

/// <summary>The wet part of an opening, as the cells just inside see it.</summary>
/// <param name="Outflow">m³/s.</param>
/// <param name="Width">m.</param>
/// <param name="Area">Of the cross-section (m²).</param>
/// <param name="Admittance">
/// How much the outflow would fall, within the step, if the level rose (m²/s).
/// </param>
/// <param name="FrictionSlope">Positive for outflow.</param>
internal readonly record struct Section(
    double Outflow,
    double Width,
    double Area,
    double Admittance,
    double FrictionSlope
)
{
    public double Depth => Area / (Width + Tiny);
}

/// <summary>
/// One water level across an opening, held by ghost cells that are centred on it (the report's figure
/// 3.7). Water may pass either way. A level too low to hold the outflow gives way to a free overfall, and
/// supercritical outflow feels a level only if it could force a jump.
/// </summary>
internal abstract class LevelBoundary : OpenBoundary
{
    private readonly double[] targets;
    private double level;
    private double startLevel;

    protected LevelBoundary(FlowFields flow, string name, BoundaryEdge[] edges, Forcing? forcing)
        : base(flow, name, edges, forcing)
    {
        targets = new double[edges.Length];
        foreach (var edge in edges)
        {
            edge.Family.Edges.Open(edge.Index);
        }
    }

    /// <summary>The latest iterate (m).</summary>
    protected double Level => level;

    protected double LowestBed { get; private set; }

    /// <summary>Gives the ghost cells the bed of their edges.</summary>
    public void PlaceGhosts()
    {
        LowestBed = double.PositiveInfinity;
        foreach (var edge in Edges)
        {
            Flow.Geometry.CellBed.At(edge.Ghost) = edge.Bed;
            LowestBed = Math.Min(LowestBed, edge.Bed);
        }
    }

    /// <summary>After the bed has moved, a wet ghost cell keeps its level and a dry one stays dry.</summary>
    public void FollowBed()
    {
        foreach (var edge in Edges)
        {
            ref double ghost = ref Flow.Now.Level.At(edge.Ghost);
            ghost = Flow.LevelDepthAt(edge.Ghost) > 0 ? Math.Max(ghost, edge.Bed) : edge.Bed;
        }

        PlaceGhosts();
    }

    public override void Restart(double time)
    {
        PlaceGhosts();
        Hold(FirstLevel(time));
    }

    /// <summary>Moves a level that is known in advance to that time, as the surface inside was.</summary>
    public virtual void Predict(double time) { }

    /// <summary>Chooses this pass's level, while the fluxes are still those of the last.</summary>
    public void Aim(StepPlan plan)
    {
        var section = Measure(plan.ImplicitTime);
        SetTargets(NextLevel(plan, section), section);
    }

    /// <summary>A change of level enters as a correction, so that the surface inside moves with it.</summary>
    public void SetCorrection(Field correction)
    {
        for (int n = 0; n < Edges.Length; n++)
        {
            correction.At(Edges[n].Ghost) = targets[n] - Flow.Now.Level.At(Edges[n].Ghost);
        }
    }

    /// <summary>Sweeps do not reach all ghost cells, so what was set there is cleared here.</summary>
    public void ApplyCorrection(Field correction)
    {
        foreach (var edge in Edges)
        {
            correction.At(edge.Ghost) = 0;
        }

        MoveGhosts();
    }

    private void MoveGhosts()
    {
        for (int n = 0; n < Edges.Length; n++)
        {
            Flow.Now.Level.At(Edges[n].Ghost) = targets[n];
        }
    }

    public void Save()
    {
        startLevel = level;
        CopyGhosts(Flow.Now, Flow.Start);
    }

    public void Restore()
    {
        level = startLevel;
        CopyGhosts(Flow.Start, Flow.Now);
    }

    public override void Visit(IStateVisitor visitor, string prefix) =>
        visitor.Visit(prefix + "level", ref level);

    public override double WaveRate(double time)
    {
        double rate = 0;
        foreach (var edge in Edges)
        {
            rate = Math.Max(rate, WaveRate(edge, level - edge.Bed));
        }

        return rate;
    }

    /// <summary>By default, the mean level at which the water inside would meet the opening.</summary>
    protected virtual double FirstLevel(double time)
    {
        double sum = 0;
        double area = 0;
        foreach (var edge in Edges)
        {
            double depth = InnerDepth(edge);
            sum += edge.Length * depth * (edge.Bed + depth);
            area += edge.Length * depth;
        }

        return area > 0 ? sum / area : LowestBed;
    }

    protected abstract double NextLevel(StepPlan plan, Section section);

    protected void Hold(double newLevel)
    {
        SetTargets(newLevel, Measure(tau: 0));
        MoveGhosts();
    }

    /// <summary>
    /// Inflow is at right angles. A level alone cannot define supercritical inflow, so it is at most
    /// critical.
    /// </summary>
    protected override Point IncomingVelocity(int edge, nint node)
    {
        var normal = Edges[edge].Normal / Edges[edge].Length;
        double normalSpeed = Flow.Now.Velocity.At(node).Dot(normal);
        double celerity = Math.Sqrt(Flow.Gravity * Flow.LevelDepthAt(Edges[edge].Ghost));
        return Math.Min(normalSpeed, celerity) * normal;
    }

    protected double InnerDepth(BoundaryEdge edge) =>
        Math.Clamp(Flow.Now.Level.At(edge.Cell) - edge.Bed, 0, Flow.LevelDepthAt(edge.Cell));

    /// <param name="tau">The implicit time; 0 if neither admittance nor friction is wanted.</param>
    protected Section Measure(double tau)
    {
        double width = 0;
        double area = 0;
        double admittance = 0;
        double friction = 0;
        foreach (var edge in Edges)
        {
            double depth = InnerDepth(edge);
            if (depth > Flow.DryDepth)
            {
                double speed = -edge.Inflow / (edge.Length * depth);
                double bedDrag = 0.5 * (Flow.Drag.At(edge.FirstNode) + Flow.Drag.At(edge.SecondNode));
                double drag = bedDrag + AddedDrag(edge, depth);
                width += edge.Length;
                area += edge.Length * depth;

                // A wave, slowed by friction, carries the change of level in. In a short step it crosses
                // less than the half cell.
                double celerity = Math.Sqrt(Flow.Gravity * depth / (1 + 2 * tau * drag * Math.Abs(speed)));
                double courant = celerity * tau * edge.Family.Edges.Shape.At(edge.Index) / edge.Length;
                admittance += edge.Length * celerity * Math.Min(courant, 1);
                friction += tau > 0 ? edge.Length * depth * drag * speed * Math.Abs(speed) / Flow.Gravity : 0;
            }
        }

        return new Section(-Inflow, width, area, admittance, friction / (area + Tiny));
    }

    private void SetTargets(double newLevel, Section section)
    {
        level = newLevel;
        double heldArea = 0;
        foreach (var edge in Edges)
        {
            heldArea += InnerDepth(edge) > Flow.DryDepth ? edge.Length * Math.Max(level - edge.Bed, 0) : 0;
        }

        bool sweepsJumpAway = SweepsJumpAway(section.Outflow, section.Width, section.Area, heldArea);
        double tailwater = sweepsJumpAway ? double.NegativeInfinity : level;

        // An overfall draws the surface down to where the Riemann invariant u + 2c from inside gives u = c.
        // One drop serves the whole section, since critical flow would answer uneven ones with jets.
        double criticalOutflow = section.Area * Math.Sqrt(Flow.Gravity * section.Depth);
        double froude = Math.Clamp(section.Outflow / (criticalOutflow + Tiny), 0, 1);
        double drop = section.Depth * (1 - Math.Pow((froude + 2) / 3, 2));
        for (int n = 0; n < Edges.Length; n++)
        {
            double depth = InnerDepth(Edges[n]);
            double overfallDepth = Math.Max(depth - drop, 4.0 / 9 * depth);
            targets[n] = Math.Max(tailwater, Edges[n].Bed + overfallDepth);
        }
    }

    /// <summary>Sweeps do not reach ghost cells to the west and south.</summary>
    private void CopyGhosts(FlowState from, FlowState to)
    {
        foreach (var edge in Edges)
        {
            to.Level.At(edge.Ghost) = from.Level.At(edge.Ghost);
        }
    }
}
