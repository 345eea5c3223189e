using Cche2d.Flow.TimeMarching;
using Cche2d.Forcings;
using Cche2d.Meshes;

namespace Cche2d.Flow.Sources;

/// <summary>The stress on the surface: ρ_air C_d |W| W from a uniform wind at 10 m, plus a field.</summary>
/// <param name="drag">C_d; null for Wu's (1982) (0.8 + 0.065 |W|) / 1000.</param>
internal sealed class Wind(FieldPool pool, Forcing u, Forcing v, double? drag)
{
    /// <summary>kg/m³.</summary>
    private const double AirDensity = 1.225;
    private const double WaterDensity = 1000;

    /// <summary>Shallower water is sheltered: it accelerates no faster than this depth does (m).</summary>
    private const double ShelteredDepth = 0.02;

    /// <summary>By node (Pa).</summary>
    public readonly VectorField Stress = new(pool.Allocate(), pool.Allocate());

    private Point uniform;

    public Forcing U => u;

    public Forcing V => v;

    public double Reach(double start, double end) => v.Reach(start, u.Reach(start, end));

    public void Begin(StepPlan plan)
    {
        var wind = new Point(u.At(plan.EndTime), v.At(plan.EndTime));
        uniform = AirDensity * (drag ?? 1e-3 * (0.8 + 0.065 * wind.Length)) * wind.Length * wind;
    }

    /// <summary>m/s².</summary>
    [MethodImpl(AggressiveInlining)]
    public (Wide X, Wide Y) Acceleration(nint k, Wide depth)
    {
        var perMass = 1 / (WaterDensity * Max(depth, ShelteredDepth));
        return (perMass * (Stress.X[k] + uniform.X), perMass * (Stress.Y[k] + uniform.Y));
    }

    public void Visit(IStateVisitor visitor)
    {
        visitor.Visit("wind_stress.x", Stress.X);
        visitor.Visit("wind_stress.y", Stress.Y);
    }
}
