using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Transport;
using static Cche2d.Turbulence.KEpsilon;

namespace Cche2d.Turbulence;

/// <summary>
/// What an inlet's turbulence is taken from; the other value follows from ν_t = κ u* h / 6 (5.24).
/// </summary>
internal enum InletTurbulence
{
    /// <summary>k = 2.07 u*², the depth mean of measured intensities (5.22, 5.23).</summary>
    Intensity,

    /// <summary>ε = P_kV, the bed's production (5.25).</summary>
    Production,
}

/// <summary>
/// Fixes k and ε at inlets, and at walls that shear the flow: k = u*²/√c_μ and ε = u*³/(κ y) (5.27).
/// Elsewhere on the rim their gradient is zero (5.26), which the assembly gives by itself.
/// </summary>
internal sealed class KEpsilonBoundaries(FlowFields flow, BoundarySet boundaries, InletTurbulence inlet)
{
    /// <summary>Even on a frictionless bed, inflow brings the turbulence of this c_f.</summary>
    private const double LeastFriction = 1e-4;

    private readonly List<nint> held = new(
        2 * boundaries.InnerCells().Length + boundaries.Walls.Nodes.Length
    );

    public void Impose(Field k, Field epsilon)
    {
        held.Clear();
        if (boundaries.Walls.HasShear)
        {
            SetWalls(k, epsilon);
        }

        foreach (var opening in boundaries.Inlets)
        {
            foreach (var edge in opening.Edges)
            {
                if (edge.Inflow > 0)
                {
                    SetInflow(k, epsilon, edge.FirstNode);
                    SetInflow(k, epsilon, edge.SecondNode);
                }
            }
        }
    }

    /// <summary>Keeps the solver from changing what was imposed.</summary>
    public void Hold(ScalarAssembly transport)
    {
        foreach (nint node in held)
        {
            transport.Matrix.Isolate(node);
            transport.Residual.X.At(node) = 0;
        }
    }

    private void SetWalls(Field k, Field epsilon)
    {
        foreach (var wall in boundaries.Walls.Nodes)
        {
            if (wall.IsSolid)
            {
                double shear = boundaries.Walls.ShearVelocity(wall);
                double energy = shear * shear / Math.Sqrt(Cmu);
                double dissipation = shear * shear * shear / (FlowConstants.Karman * wall.Distance);
                Set(k, epsilon, wall.Index, energy, dissipation);
            }
        }
    }

    private void SetInflow(Field k, Field epsilon, nint node)
    {
        double depth = flow.NodeDepth.At(node);
        double speed = flow.Now.Velocity.At(node).Length;
        double shear = Math.Sqrt(Math.Max(flow.Drag.At(node) * depth, LeastFriction)) * speed;
        double viscosity = FlowConstants.Karman * shear * depth / 6 + Tiny;
        double production = shear * shear * speed / (depth + Tiny);
        bool byIntensity = inlet == InletTurbulence.Intensity;
        double energy = byIntensity ? 2.07 * shear * shear : Math.Sqrt(viscosity * production / Cmu);
        Set(k, epsilon, node, energy, Cmu * energy * energy / viscosity);
    }

    private void Set(Field k, Field epsilon, nint node, double energy, double dissipation)
    {
        if (flow.NodeDepth.At(node) > 0)
        {
            k.At(node) = Math.Max(energy, AmbientK);
            epsilon.At(node) = Math.Max(dissipation, AmbientEpsilon);
            held.Add(node);
        }
    }
}
