using Cche2d.Meshes;
using Cche2d.Solvers;

namespace Cche2d.Transport;

/// <summary>
/// Advection and diffusion of any quantity φ held at nodes, on the nodes' control volumes:
/// Σ_faces [ F (φ_face − φ₀) − D (φ_neighbour − φ₀) ]. A face's flux F is the mean of the four edge
/// fluxes round it, so node continuity follows from cell continuity and the sum is conservative.
/// The matrix holds first-order upwinding; the rest is deferred to the residual.
/// </summary>
internal sealed class TransportAssembly
{
    /// <summary>
    /// The bounded scheme and the full stress term can each respond twice as strongly as the matrix,
    /// which would make the outer iterations oscillate. A stiffer matrix damps that and leaves the
    /// answer, which the residual sets, alone.
    /// </summary>
    public const double Stiffening = 1.5;

    /// <summary>The shared scratch slots below this belong to the assembly.</summary>
    public const int SharedSlots = 11;

    public readonly Faces Xi, Eta;
    public readonly FiveDiagonal Matrix;

    private readonly Sweep sweep;
    private readonly Field nodeDepth;

    /// <param name="nodeDepth">Zero at dry nodes, which are no unknowns; water that comes from them brings their φ.</param>
    public TransportAssembly(Geometry geometry, FieldPool pool, Sweep sweep, Field nodeDepth)
    {
        (this.sweep, this.nodeDepth) = (sweep, nodeDepth);
        Xi = new(geometry.Eta, pool.Shared(0), pool.Shared(1), pool.Shared(2));
        Eta = new(geometry.Xi, pool.Shared(3), pool.Shared(4), pool.Shared(5));
        Matrix = new(pool.Shared(6), pool.Shared(7), pool.Shared(8), pool.Shared(9), pool.Shared(10), geometry.Stride);
    }

    /// <summary>Sets the faces' fluxes from those through the cells' edges, with no diffusion.</summary>
    public void SetFluxes(Field xiFlux, Field etaFlux) =>
        sweep.Run(new FaceFlux(Xi, xiFlux), new FaceFlux(Eta, etaFlux));

    /// <param name="diffusivity">By node (m²/s).</param>
    public void SetDiffusion(Field diffusivity) =>
        sweep.Run(new FaceDiffusion(Xi, diffusivity, nodeDepth), new FaceDiffusion(Eta, diffusivity, nodeDepth));

    /// <summary>Fills the matrix with transport alone; the caller adds storage and sinks to its centre.</summary>
    public void BuildMatrix() => sweep.Run(new Upwind(Xi, Eta, Matrix, nodeDepth));

    /// <summary>Starts the faces' deferred transport with the higher-order part of advection.</summary>
    public void DeferAdvection<TScheme>(Field phi)
        where TScheme : struct, IAdvection =>
        sweep.Run(new HigherOrder<TScheme>(Xi, phi, nodeDepth), new HigherOrder<TScheme>(Eta, phi, nodeDepth));

    /// <summary>Writes what transport brings to each node, deferred part included.</summary>
    public void SetResidual(Field phi, Field residual) => sweep.Run(new Balance(Xi, Eta, Matrix, phi, residual));

    /// <summary>The harmonic mean of depth × diffusivity at face k (m³/s), which vanishes at a shore.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide Mixing(Faces faces, Field diffusivity, Field depth, nint k)
    {
        Wide near = depth[k] * diffusivity[k], far = depth[k + faces.Step] * diffusivity[k + faces.Step];
        return 2 * near * far / (near + far + Tiny);
    }

    /// <summary>Face length over the nodes' normal distance; 0 where there is no face.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide Shape(Faces faces, nint k)
    {
        var edges = faces.Edges;
        Wide x = edges.Span.X[k], y = edges.Span.Y[k];
        return (x * x + y * y) / (x * edges.Normal.X[k] + y * edges.Normal.Y[k] + Tiny);
    }

    /// <summary>1 where depths differ by less than a factor of 2, falling to 0 at a factor of 4.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide Smoothness(Wide shallowest, Wide deepest) => Min(Max(4 * shallowest / (deepest + Tiny) - 1, 0), 1);

    private readonly struct FaceFlux(Faces faces, Field edgeFlux) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var edges = faces.Edges;
            nint step = faces.Step, low = k - edges.Across;
            var exists = Abs(edges.Normal.X[k]) + Abs(edges.Normal.Y[k]) > 0;
            faces.Flux[k] = exists & (0.25 * ((edgeFlux[k] + edgeFlux[k + step]) + (edgeFlux[low] + edgeFlux[low + step])));
            faces.Diffusion[k] = Wide.Zero;
        }
    }

    private readonly struct FaceDiffusion(Faces faces, Field diffusivity, Field depth) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => faces.Diffusion[k] = Mixing(faces, diffusivity, depth, k) * Shape(faces, k);
    }

    private readonly struct Upwind(Faces xi, Faces eta, FiveDiagonal matrix, Field depth) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            nint below = k - eta.Step;
            var factor = (depth[k] > 0) & new Wide(Stiffening);
            var west = factor * (Positive(xi.Flux[k - 1]) + xi.Diffusion[k - 1]);
            var east = factor * (Positive(-xi.Flux[k]) + xi.Diffusion[k]);
            var south = factor * (Positive(eta.Flux[below]) + eta.Diffusion[below]);
            var north = factor * (Positive(-eta.Flux[k]) + eta.Diffusion[k]);
            matrix.West[k] = west;
            matrix.East[k] = east;
            matrix.South[k] = south;
            matrix.North[k] = north;
            matrix.Centre[k] = (west + east) + (south + north);
        }
    }

    private readonly struct HigherOrder<TScheme>(Faces faces, Field phi, Field depth) : IKernel
        where TScheme : struct, IAdvection
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            nint step = faces.Step;
            Wide flux = faces.Flux[k], forwards = flux > 0;

            // Differences in index order: turning them round for a backward flux only changes the sign.
            var behind = Select(forwards, phi[k] - phi[k - step], phi[k + 2 * step] - phi[k + step]);
            var connected = Abs(Select(forwards, faces.Flux[k - step], faces.Flux[k + step])) > 0;
            Wide near = depth[k], far = depth[k + step], upstream = connected & Select(forwards, depth[k - step], depth[k + 2 * step]);
            var smoothness = Smoothness(Min(Min(near, far), upstream), Max(Max(near, far), upstream));
            faces.Deferred[k] = Abs(flux) * smoothness * TScheme.Increment(behind, phi[k + step] - phi[k]);
        }
    }

    private readonly struct Balance(Faces xi, Faces eta, FiveDiagonal matrix, Field phi, Field residual) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            nint stride = eta.Step;
            var here = phi[k];
            var implicitPart = (matrix.West[k] * (phi[k - 1] - here) + matrix.East[k] * (phi[k + 1] - here))
                + (matrix.South[k] * (phi[k - stride] - here) + matrix.North[k] * (phi[k + stride] - here));
            residual[k] = (1 / Stiffening) * implicitPart
                - ((xi.Deferred[k] - xi.Deferred[k - 1]) + (eta.Deferred[k] - eta.Deferred[k - stride]));
        }
    }
}
