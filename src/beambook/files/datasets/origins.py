"""Where each real recording is published, and the SHA-256 checksum of each of its files."""

from typing import NamedTuple


class File(NamedTuple):
    path: str  # in its repository
    sha256: str
    licence_name: str = ""  # only a licence has one: it is saved under this name

    @property
    def name(self) -> str:
        return self.licence_name or self.path.rpartition("/")[2]


class Origin(NamedTuple):
    folder: str
    repository: str  # on GitHub
    commit: str
    files: list[File]


_KINECT = "btk20_src/unit_test/data/CMU/R1/M1005/KINECT/RAW/segmented"

ORIGINS = [
    Origin(
        "kinect-speech",
        "kkumatani/distant_speech_recognition",
        "feff19ec8bcb770f6530fe280dc3ccafc2f5984a",
        [
            File(
                f"{_KINECT}/U1001_1M_16k_b16_c1.wav",
                "4cd956813f4d485052e93f270bd5e14fe2806032006c8cade88f53a6d35eb22c",
            ),
            File(
                f"{_KINECT}/U1001_1M_16k_b16_c2.wav",
                "48ab4b49812aaf1038a5bfabfe7ce51328d1f3f75b23d5132ea28afeb5fc372b",
            ),
            File(
                f"{_KINECT}/U1001_1M_16k_b16_c3.wav",
                "b41d25a0ceae176dde4c92d17b20714693f01dd43e21f036da19a2ffe0aaa1b1",
            ),
            File(
                f"{_KINECT}/U1001_1M_16k_b16_c4.wav",
                "6749f8cf563eb7f909bdf2ffb14fd116d19088375d3b501ac87e109059f8d653",
            ),
            File(
                "LICENSE",
                "1dfe95044a48d8c90dde9fe0d32fa75beba51633b866cc91f10b803489edeec0",
                licence_name="LICENSE.txt",
            ),
        ],
    ),
    Origin(
        "pyramic-delays",
        "fakufaku/pyramic-dataset",
        "cb92c2816188fa956cb296f9064f88c22f6fc53f",
        [
            File(
                "calibration/pyramic_tdoa.json",
                "32361c3beee50748317a11e6ee05abd225d39804229614e3b02e314bbfe201b3",
            ),
            File(
                "calibration/calibrated_locations.json",
                "d58176e2855c028e724028577b01d5f5abcdd9a87f35dc7aa9e27072ff7b44a9",
            ),
            File(
                "LICENSE",
                "c235a31e022e82884e123b610d20a7f9f19dc6ade6b22786c546675cf8f038d0",
                licence_name="LICENSE.txt",
            ),
        ],
    ),
    Origin(
        "sofia-sphere",
        "AppliedAcousticsChalmers/sound_field_analysis-py",
        "4b03ee123d98370c55f744c4f8d7c955fbc099f1",
        [
            File(
                "examples/data/SOFiA_A2_struct.mat",
                "1f692d41b1b71e3c97257e132c37706960df4a2213b75e13332cd17d3bbf16fd",
            ),
            File(
                "examples/data/SOFiA_A4_struct.mat",
                "c7372faa354ecff53c847028ddebc2a9d6666243c84a6224e7c35ea2447b8848",
            ),
            File(
                "LICENSE",
                "8626be5f976b1362737bffbb96c8a4ead6067eb760ea2d3a9cb708be88a074de",
                licence_name="LICENSE.txt",
            ),
        ],
    ),
    Origin(
        "lofar-rs509",
        "lofar-astron/lofarimaging",
        "0cf2f9201460d08a5e0bb0b78dffc33a0b9565d0",
        [
            File(
                "test/20170621_072634_sb350_xst.dat",
                "534532fdedcd1e01d0c95addf3398ef4b5f41aa5ff0d532955ef6207eca6e989",
            ),
            File(
                "test/CalTables/RS509/CalTable-509-LBA_SPARSE_EVEN-10_90.dat",
                "d3fd25ece8057a4b93693d2fb945222945ef1901a0a0ff26ec61dd713d45ddbe",
            ),
            File(
                "LICENSE",
                "59ad0fb240e9a089ee1549a1f4261b4bfad529fd2d7ab58f3e9aef7509b90679",
                licence_name="LICENSE-lofarimaging.txt",
            ),
        ],
    ),
    Origin(
        "lofar-rs509",
        "lofar-astron/lofar-antenna-positions",
        "8f5c0ed3b2fb028641bae8b603d2a7fb99447cba",
        [
            File(
                "src/lofarantpos/share/lofarantpos/etrs-antenna-positions.csv",
                "39766435cef9137ad6b2d532180411729a643b6805d02c211cf830a0e5fda5a7",
            ),
        ],
    ),
    Origin(
        "arim-notch",
        "ndtatbristol/arim",
        "0cee9de26ae995ca80e00bc67801ffb3b1188e44",
        [
            File(
                "tests/data/brain/exp_data.mat7.mat",
                "507586bfa359a2d7fdebf58d9632df88d2c6e98d4018402a329a67e55ecb8cd0",
            ),
            File(
                "tests/data/brain/exp_data.mat73.mat",
                "9b529185975df4471d2b52c02839b92d900afd0cb4b50c21faa59e01b4f6e8f0",
            ),
            File(
                "LICENSE.txt",
                "e550b166749321d0c3f4a65c292ed662d0b3af3440517bddf047e2eceb730e6e",
                licence_name="LICENSE.txt",
            ),
        ],
    ),
    Origin(
        "acoular-geometries",
        "acoular/acoular",
        "62ea14379d56fa9430f813bd863a331f12bd7ceb",
        [
            File(
                "acoular/xml/array_56.xml",
                "a9ef0201c44fefedcc2e93e7f75f5728707c84c6fd1b92543c5ccfd6a380e083",
            ),
            File(
                "acoular/xml/array_84_10_9.xml",
                "8f3bcc619950aa8f32ea3b77ca594638beef93c6f1315a4849ec6464bd2eaae0",
            ),
            File(
                "acoular/xml/calib_vw_ring32.xml",
                "f5c869cf43b77bffe822ce19b894ef509348b9ac230ea12791d45b7f25010715",
            ),
            File(
                "acoular/xml/gfai_ring32.xml",
                "96229a1a97e0527f11d69b039a2c3aaaaa598b94b0b4f581461c21ab2ed8b8e7",
            ),
            File(
                "acoular/xml/minidsp_uma-16.xml",
                "a018fb27de914c366e7ec43b4b8af0d2302f2cea329096881a097aff680c38de",
            ),
            File(
                "acoular/xml/minidsp_uma-16_mirrored.xml",
                "97a2d43c8b04560ec73cc6ecf4d6e7a99c85869092612ef4825b1bc87dc850e1",
            ),
            File(
                "acoular/xml/tub_vogel64.xml",
                "3e2c55331e613098e004e7a41f8eaebba0f7383a9854e2e593cdb39189781013",
            ),
            File(
                "LICENSE",
                "b5bc3bfa7c76d388170a8f29f8dc3047bc3ca0abcd3160781f4ec54d3e95f69f",
                licence_name="LICENSE.txt",
            ),
        ],
    ),
]
