using Cche2d.Flow.Friction;
using Cche2d.Meshes;

namespace Cche2d.Settings;

/// <param name="Roughness">k_s for the log law; otherwise Manning's n, which is 0 for no friction.</param>
internal sealed record FrictionSettings(bool IsLogLaw, MeshValues Roughness)
{
    /// <summary>Whether the sediment sets k_s. The roughness given here is then only that of a stored model.</summary>
    public bool FollowsBed { get; init; }

    public static FrictionSettings Read(
        Setting friction,
        Mesh mesh,
        IReadOnlyDictionary<string, NamedArray> arrays
    )
    {
        if (friction.IsAbsent || friction.IsOff)
        {
            double manning = friction.IsAbsent ? 0.03 : 0;
            var uniform = MeshValues.Uniform("friction.n", mesh, Location.Nodes, manning);
            return new FrictionSettings(IsLogLaw: false, uniform);
        }

        string kind = friction.Kind("manning", "log-law", "strickler", "bedforms");
        string[] keys = kind switch
        {
            "manning" => ["type", "n"],
            "log-law" or "bedforms" => ["type", "ks"],
            _ => ["type", "ks", "coefficient"],
        };
        friction.AllowKeys(keys);
        if (kind == "bedforms")
        {
            var stored = friction["ks"].IsEmpty
                ? MeshValues.Uniform("friction.ks", mesh, Location.Nodes, 0)
                : MeshValues.Read(friction["ks"], mesh, arrays, Location.Nodes);
            return new FrictionSettings(IsLogLaw: true, stored) { FollowsBed = true };
        }
        var values = MeshValues.Read(friction[kind == "manning" ? "n" : "ks"], mesh, arrays, Location.Nodes);
        if (kind == "strickler")
        {
            Check(values, mesh, isHeight: true);
            double coefficient = friction["coefficient"]
                .OptionalNumber("at least 1; it is usually near 20", value => value >= 1) ?? 20;
            values = values with
            {
                Values = [.. values.Values.Select(height => BedFriction.Strickler(height, coefficient))],
            };
        }

        return new FrictionSettings(IsLogLaw: kind == "log-law", values);
    }

    public static void Check(MeshValues roughness, Mesh mesh, bool isHeight) =>
        roughness.Check(
            mesh,
            isHeight ? "a roughness height from 0 to 10 m" : "a Manning's n from 0 to 10 s/m^⅓",
            value => value is >= 0 and <= 10
        );
}
