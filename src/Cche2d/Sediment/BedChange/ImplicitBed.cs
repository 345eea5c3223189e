using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Sediment.Graded;
using Cche2d.Solvers;
using Cche2d.Transport;

namespace Cche2d.Sediment.BedChange;

/// <summary>
/// Makes the bed's step linearly implicit. The loads of the old bed have raised it by r, where its last rate
/// would have raised it by r₀. It rises by r₀ + δ, and δ changes the loads by c δ − D ∇δ for the implicit time
/// τ, so δ + ∇·τ (c δ − D ∇δ) = r − r₀. Bars that move evenly have no δ, and are not damped. The change passes
/// through the faces, so sediment is conserved however loosely δ is solved for.
/// </summary>
/// <param name="current">The velocity that the bed feels.</param>
internal sealed class ImplicitBed(
    SedimentSite site,
    MovingBed bed,
    Mixture? mixture,
    BedStiffness stiffness,
    VectorField current
)
{
    /// <summary>The fall in the solver's residual.</summary>
    private const double Reduction = 3e-3;

    private readonly FlowFields flow = site.Flow;
    private readonly ScalarAssembly transport = site.Transport.Value;
    private readonly Links xi = new(site.Transport.Value.Xi);
    private readonly Links eta = new(site.Transport.Value.Eta);
    private readonly FaceMover mover = new(
        site,
        bed,
        mixture,
        site.Transport.Value.Xi,
        site.Transport.Value.Eta
    );

    /// <summary>δ (m).</summary>
    private readonly Field rise = site.Pool.Temporary(Phase.ScalarAssembly | Phase.ScalarSolve);

    /// <summary>Comes after the loads have moved the bed.</summary>
    /// <param name="bedTime">The step, on the bed's clock (s).</param>
    public void Apply(double bedTime)
    {
        var answer = stiffness.Implicit;
        site.Sweep.Run(new Join(flow, answer, current, xi), new Join(flow, answer, current, eta));
        foreach (var boundary in site.Boundaries.Open)
        {
            Release(boundary);
        }

        site.Sweep.Run(new Row(this, bed, stiffness, bedTime));
        transport.Solve(rise, Reduction, Factors.Plain);
        site.Sweep.Run(new Pass(xi, rise), new Pass(eta, rise));
        mover.Apply();
    }

    /// <summary>
    /// The bed stays put at an inlet in equilibrium, and at an outlet it follows the river. So such a node
    /// has no say, though an outlet's takes what comes to it.
    /// </summary>
    private void Release(OpenBoundary boundary)
    {
        bool isFed = boundary.Loads[(int)Load.BedLoad] is not null;
        bool isInlet = boundary.Inflow > 0;
        foreach (var edge in boundary.Edges)
        {
            if (edge.Inflow < 0 || (!isFed && (edge.Inflow > 0 || isInlet)))
            {
                foreach (nint node in (ReadOnlySpan<nint>)[edge.FirstNode, edge.SecondNode])
                {
                    xi.Release(node, takes: edge.Inflow < 0);
                    eta.Release(node, takes: edge.Inflow < 0);
                }
            }
        }
    }

    /// <summary>One family of faces, each of which passes Forwards δ_near − Backwards δ_far (m³).</summary>
    private readonly struct Links(Faces faces)
    {
        public readonly Faces Faces = faces;
        public readonly Field Forwards = faces.Flux;
        public readonly Field Backwards = faces.Diffusion;

        public void Release(nint node, bool takes)
        {
            nint before = node - Faces.Step;
            Forwards.At(node) = 0;
            Backwards.At(before) = 0;
            if (!takes)
            {
                Backwards.At(node) = 0;
                Forwards.At(before) = 0;
            }
        }
    }

    /// <summary>Rusanov's flux for the waves, which upwinds them at the faster node's speed.</summary>
    private readonly struct Join(FlowFields flow, AnswerField answer, VectorField current, Links links)
        : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            nint next = k + links.Faces.Step;
            var (x, y) = links.Faces.Normal(k);
            var (near, far) = (answer[k], answer[next]);
            Wide nearFlow = current.X[k] * x + current.Y[k] * y;
            Wide farFlow = current.X[next] * x + current.Y[next] * y;
            Wide fastest = Max(near.Celerity * Abs(nearFlow), far.Celerity * Abs(farFlow));
            Wide spread = (near.Spreading + far.Spreading) * links.Faces.Shape(k);
            Wide isOpen = (flow.NodeDepth[k] > 0) & (flow.NodeDepth[next] > 0);
            links.Forwards[k] = isOpen & (0.5 * (spread + fastest + near.Drift * nearFlow));
            links.Backwards[k] = isOpen & (0.5 * (spread + fastest - far.Drift * farFlow));
        }
    }

    private readonly struct Row(ImplicitBed step, MovingBed bed, BedStiffness stiffness, double bedTime)
        : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var (matrix, xi, eta) = (step.transport.Matrix, step.xi, step.eta);
            nint below = k - matrix.Stride;
            Wide area = step.flow.Geometry.NodeArea[k];
            matrix.West[k] = xi.Forwards[k - 1];
            matrix.East[k] = xi.Backwards[k];
            matrix.South[k] = eta.Forwards[below];
            matrix.North[k] = eta.Backwards[k];
            Wide passed = (xi.Forwards[k] + xi.Backwards[k - 1]) + (eta.Forwards[k] + eta.Backwards[below]);
            matrix.Centre[k] = area + passed;
            Wide expected = stiffness.Trust(k) * bedTime * SmoothRate(k);

            // A node that passes nothing on is no part of the problem, and must not set the solver's scale.
            step.transport.Residual.X[k] = (passed > 0) & (area * (bed.Unseen(k) - expected));
            step.rise[k] = Wide.Zero;
        }

        /// <summary>
        /// The last rate without its zigzags, which the flow does not feel and so would ring.
        /// </summary>
        [MethodImpl(AggressiveInlining)]
        private Wide SmoothRate(nint k)
        {
            nint stride = step.flow.Geometry.Stride;
            Wide alongXi = Towards(k - 1, k) + Towards(k + 1, k);
            Wide alongEta = Towards(k - stride, k) + Towards(k + stride, k);
            return bed.PastRate[k] + 0.125 * (alongXi + alongEta);
        }

        [MethodImpl(AggressiveInlining)]
        private Wide Towards(nint next, nint k) =>
            (step.flow.NodeDepth[next] > 0) & (bed.PastRate[next] - bed.PastRate[k]);
    }

    private readonly struct Pass(Links links, Field rise) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) =>
            links.Faces.Flux[k] =
                links.Forwards[k] * rise[k] - links.Backwards[k] * rise[k + links.Faces.Step];
    }
}
