//! Draws throng's picture into a texture of another program's.

use wgpu::{TextureFormat, TextureUsages, util::TextureBlitter};

use super::{
    Renderer,
    framing::{Framing, PictureOptions, Purpose, Subject},
};
use crate::{
    Error, Result, Simulation,
    gpu::{Gpu, Owned},
};

/// The renderer writes sRGB values as they are, so it can draw straight into these.
const PLAIN_FORMATS: [TextureFormat; 2] = [TextureFormat::Rgba8Unorm, TextureFormat::Bgra8Unorm];

/// Draws the ground, the buildings and the crowd as throng's own pictures show them, without the legend.
///
/// It serves one view. For two views in one submission, make two.
pub struct SceneRenderer {
    options: PictureOptions,
    target: Option<Target>,
}

/// What follows from the size and the format of the texture, and from the scene.
struct Target {
    of: (wgpu::Extent3d, TextureFormat),
    renderer: Renderer,
    /// With the revision of the scene that it was worked out for.
    framing: Option<(u64, Framing)>,
    /// For a texture that holds linear colours: one to draw into first, and the copy that converts.
    conversion: Option<(Owned<wgpu::TextureView>, TextureBlitter)>,
}

impl SceneRenderer {
    /// See [`set_options`](Self::set_options).
    pub fn new(simulation: &mut Simulation, options: &PictureOptions) -> Result<Self> {
        let mut renderer = Self { options: options.clone(), target: None };
        renderer.set_options(simulation, options).map(|()| renderer)
    }

    /// Chooses the camera, the colours, the layers and the effects. `size` is not used, and `follow` is refused,
    /// because it would have to wait for the GPU.
    ///
    /// The simulation starts to keep what the layers need, such as trails. So submit any steps that it has
    /// recorded before you call this.
    pub fn set_options(
        &mut self,
        simulation: &mut Simulation,
        options: &PictureOptions,
    ) -> Result<()> {
        if options.follow.is_some() {
            return Err(Error::input(
                "follow",
                "a SceneRenderer reads nothing back; set `look_at`",
            ));
        }
        let options = PictureOptions { size: PictureOptions::default().size, ..options.clone() };
        let framing = options.framing(simulation.scenario(), Purpose::Embedded)?;
        simulation.add_extras(framing.look.extras())?;
        self.options = options;
        self.target.iter_mut().for_each(|target| target.framing = None);
        Ok(())
    }

    /// Records the passes that draw the simulation, as the commands before them in the encoder leave it. They
    /// replace all that the texture holds. Nothing is submitted or waited for.
    ///
    /// The texture needs the usage `RENDER_ATTACHMENT`, one sample a pixel, and sides of 16 to 4,096 pixels. `Rgba8Unorm`
    /// and `Bgra8Unorm` get sRGB values. Other formats, such as `Rgba8UnormSrgb` and `Rgba16Float`, get linear ones.
    pub fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        simulation: &Simulation,
        texture: &wgpu::Texture,
    ) -> Result<()> {
        let (view, of) = (simulation.view(), (texture.size(), texture.format()));
        check(texture)?;
        let kept = self.target.take().filter(|target| target.of == of);
        let target = self.target.insert(kept.unwrap_or_else(|| Target::new(view.gpu(), texture)));
        let framing = match target.framing.take().filter(|(of, _)| *of == view.revision()) {
            Some((_, kept)) => kept,
            None => {
                PictureOptions { size: [texture.width(), texture.height()], ..self.options.clone() }
                    .framing(view.scenario(), Purpose::Embedded)?
            }
        };
        let (_, Framing { camera, look, subject, .. }) =
            target.framing.insert((view.revision(), framing));
        if let Some(shot) =
            view.scenario().staging.shot_at(view.time()).filter(|_| *subject == Subject::Path)
        {
            camera.take(shot, look.lift);
        }
        let first_level =
            wgpu::TextureViewDescriptor { mip_level_count: Some(1), ..Default::default() };
        let theirs = texture.create_view(&first_level);
        let Some((own, blitter)) = &target.conversion else {
            return target.renderer.draw(encoder, &theirs, view, camera, look);
        };
        target.renderer.draw(encoder, own, view, camera, look)?;
        let as_linear = own.texture().create_view(&wgpu::TextureViewDescriptor {
            format: Some(TextureFormat::Rgba8UnormSrgb),
            ..Default::default()
        });
        blitter.copy(&view.gpu().device, encoder, &as_linear, &theirs);
        Ok(())
    }
}

impl Target {
    fn new(gpu: &Gpu, texture: &wgpu::Texture) -> Self {
        let conversion = (!PLAIN_FORMATS.contains(&texture.format())).then(|| {
            let own = gpu.texture(&wgpu::TextureDescriptor {
                label: Some("scene"),
                size: texture.size(),
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format: TextureFormat::Rgba8Unorm,
                usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
                view_formats: &[TextureFormat::Rgba8UnormSrgb],
            });
            (own, TextureBlitter::new(&gpu.device, texture.format()))
        });
        let of = (texture.size(), texture.format());
        Self { of, renderer: Renderer::new(gpu), framing: None, conversion }
    }
}

fn check(texture: &wgpu::Texture) -> Result<()> {
    let holds_colours = matches!(
        texture.format().sample_type(None, None),
        Some(wgpu::TextureSampleType::Float { .. })
    );
    let cause = if !texture.usage().contains(TextureUsages::RENDER_ATTACHMENT) {
        "it needs the usage RENDER_ATTACHMENT"
    } else if texture.sample_count() != 1 || texture.depth_or_array_layers() != 1 {
        "it must have one layer and one sample a pixel; the effect `anti-aliasing` takes its own samples"
    } else if !holds_colours {
        "its format must hold colours, as Rgba8Unorm does"
    } else {
        return Ok(());
    };
    Err(Error::input("texture", cause))
}
