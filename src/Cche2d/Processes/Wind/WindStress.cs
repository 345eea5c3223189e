using Cche2d.Flow.Momentum;
using Cche2d.Forcings;
using Cche2d.Meshes;

namespace Cche2d.Processes.Wind;

/// <summary>The stress on the surface: ρ_air C_d |W| W from a uniform wind at 10 m, plus a field.</summary>
/// <param name="drag">C_d; null for Wu's (1982) (0.8 + 0.065 |W|) / 1000.</param>
internal sealed class WindStress(FieldPool pool, Forcing u, Forcing v, double? drag)
{
    /// <summary>kg/m³.</summary>
    private const double AirDensity = 1.225;

    /// <summary>kg/m³.</summary>
    private const double WaterDensity = 1000;

    /// <summary>Shallower water is sheltered: it accelerates no faster than this depth does (m).</summary>
    private const double ShelteredDepth = 0.02;

    /// <summary>The part that is given by node (Pa).</summary>
    public readonly VectorField Given = new(pool.Allocate(), pool.Allocate());

    /// <summary>The part from the uniform wind (Pa).</summary>
    private Point uniform;

    public Forcing U => u;

    public Forcing V => v;

    public void Update(double time)
    {
        var wind = new Point(u.At(time), v.At(time));
        double coefficient = drag ?? 1e-3 * (0.8 + 0.065 * wind.Length);
        uniform = AirDensity * coefficient * wind.Length * wind;
    }

    /// <summary>τ/(ρ h).</summary>
    internal readonly struct Acceleration(WindStress stress) : IAcceleration
    {
        [MethodImpl(AggressiveInlining)]
        public (Wide X, Wide Y) At(nint k, Wide depth)
        {
            Wide perMass = 1 / (WaterDensity * Max(depth, ShelteredDepth));
            Wide x = stress.Given.X[k] + stress.uniform.X;
            Wide y = stress.Given.Y[k] + stress.uniform.Y;
            return (perMass * x, perMass * y);
        }
    }
}
