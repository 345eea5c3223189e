using Cche2d.Formats;
using Cche2d.Settings;

namespace Cche2d.Simulation;

/// <summary>A model from a TOML file: its settings, and its mesh under "mesh". Paths in it start from its folder.</summary>
internal static class CaseFile
{
    /// <param name="check">Further checks, whose errors are given their line too.</param>
    public static Model Open(string path, Action<Model>? check = null)
    {
        var toml = new TomlFile(path);
        var folder = Path.GetDirectoryName(path) ?? "";
        var noArrays = new Dictionary<string, NamedArray>();
        Model? model = null;
        try
        {
            var root = Setting.Parse(toml.Root.ToJsonString(), "");
            root.AllowKeys(["mesh", .. ModelSettings.Keys]);
            var mesh = MeshSettings.Read(
                root["mesh"].IsEmpty ? throw new InputException("There is no [mesh] table.") : root["mesh"],
                noArrays,
                folder
            );
            toml.Root.Remove("mesh");
            var settings = new ModelSettings(toml.Root.ToJsonString(), mesh, noArrays, folder);
            settings.Warnings.AddRange(mesh.Warnings);
            model = new Model(mesh, settings);
            check?.Invoke(model);
            return model;
        }
        catch (InputException error)
        {
            model?.Dispose();
            bool isMisplaced =
                error.Message.StartsWith("Unknown key", StringComparison.Ordinal)
                && ModelSettings.Keys.Contains(error.Setting?.Split('.')[^1]);
            throw toml.Locate(
                !isMisplaced
                    ? error
                    : new InputException(
                        $"{error.Message} A setting of the whole model goes above the first [table]."
                    )
                    {
                        Setting = error.Setting,
                    }
            );
        }
    }
}
