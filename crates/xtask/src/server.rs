//! Serves a folder on loopback, cross-origin isolated so that wasm may share memory.

use std::collections::HashMap;
use std::io::ErrorKind;
use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;
use std::sync::LazyLock;

use anyhow::{Context, Result, ensure};
use axum::Router;
use axum::http::{HeaderMap, HeaderValue};
use axum::middleware::map_response;
use axum::response::Response;
use tower_http::services::ServeDir;

const USUAL_PORT: u16 = 8080;

/// The list that `npx heapglass`, the service worker and the hosts' header files also follow.
static HEADERS: LazyLock<HeaderMap> = LazyLock::new(|| {
    let listed: HashMap<String, String> =
        serde_json::from_str(include_str!("../../../pkg/bin/headers.json")).expect("it is JSON");
    HeaderMap::try_from(&listed).expect("they are headers")
});

pub fn serve(site: &Path, port: Option<u16>) -> Result<()> {
    ensure!(
        site.join("index.html").is_file(),
        "there is no site in {}; run `cargo xtask build` first",
        site.display()
    );
    let listener = match port {
        Some(port) => listen(port).with_context(|| format!("cannot listen on port {port}"))?,
        None => listen_preferring(USUAL_PORT)?,
    };
    println!("\nHeapglass is at http://{}/  (Ctrl-C stops it)", listener.local_addr()?);
    answer_requests(listener, site)
}

fn listen(port: u16) -> std::io::Result<TcpListener> {
    TcpListener::bind((Ipv4Addr::LOCALHOST, port))
}

fn listen_preferring(port: u16) -> Result<TcpListener> {
    match listen(port) {
        // Windows reports the ports that it reserves as forbidden.
        Err(error)
            if matches!(error.kind(), ErrorKind::AddrInUse | ErrorKind::PermissionDenied) =>
        {
            eprintln!("Port {port} is taken; using a free one.");
            listen(0)
        }
        result => result,
    }
    .context("cannot listen on loopback")
}

fn answer_requests(listener: TcpListener, site: &Path) -> Result<()> {
    let app = Router::new().fallback_service(ServeDir::new(site)).layer(map_response(add_headers));
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime
        .block_on(async { axum::serve(tokio::net::TcpListener::from_std(listener)?, app).await })
        .context("the server stopped")
}

async fn add_headers(mut response: Response) -> Response {
    response.headers_mut().extend(HEADERS.clone());
    // A reload must show the latest build.
    response.headers_mut().insert("cache-control", HeaderValue::from_static("no-cache"));
    response
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};
    use std::net::{SocketAddr, TcpStream};
    use std::{fs, thread};

    use super::*;

    struct Site {
        address: SocketAddr,
        _folder: tempfile::TempDir,
    }

    impl Site {
        /// Each file holds its own name. `private.txt` lies beside the site, not in it.
        fn start() -> Self {
            let folder = tempfile::tempdir().unwrap();
            let site = folder.path().join("site");
            fs::create_dir_all(site.join("lesson")).unwrap();
            fs::write(folder.path().join("private.txt"), "private").unwrap();
            for name in ["index.html", "lesson/index.html", "a.js", "a.wasm", "a.css", "堆 1.svg"]
            {
                fs::write(site.join(name), name).unwrap();
            }
            let listener = listen(0).unwrap();
            let address = listener.local_addr().unwrap();
            thread::spawn(move || answer_requests(listener, &site));
            Self { address, _folder: folder }
        }

        fn get(&self, target: &str) -> String {
            let mut stream = TcpStream::connect(self.address).unwrap();
            write!(stream, "GET {target} HTTP/1.1\r\nHost: test\r\nConnection: close\r\n\r\n")
                .unwrap();
            let mut response = String::new();
            stream.read_to_string(&mut response).unwrap();
            response
        }
    }

    #[test]
    fn every_response_is_isolated() {
        let site = Site::start();
        for target in ["/", "/a.js", "/missing"] {
            let response = site.get(target);
            assert!(response.contains("cross-origin-opener-policy: same-origin\r\n"));
            assert!(response.contains("cross-origin-embedder-policy: require-corp\r\n"));
            assert!(response.contains("document-isolation-policy: isolate-and-require-corp\r\n"));
            assert!(response.contains("access-control-allow-origin: *\r\n"));
        }
    }

    #[test]
    fn files_have_the_types_that_browsers_insist_on() {
        let site = Site::start();
        for (target, mime) in [
            ("/", "text/html"),
            ("/a.js", "text/javascript"),
            ("/a.wasm", "application/wasm"),
            ("/a.css", "text/css"),
        ] {
            let response = site.get(target);
            assert!(response.contains(&format!("content-type: {mime}")), "{response}");
        }
    }

    #[test]
    fn paths_are_decoded_and_folders_give_their_index() {
        let site = Site::start();
        assert!(site.get("/?example=zygote").ends_with("\r\n\r\nindex.html"));
        assert!(site.get("/lesson/").ends_with("\r\n\r\nlesson/index.html"));
        assert!(site.get("/%E5%A0%86%201.svg").ends_with("\r\n\r\n堆 1.svg"));
    }

    #[test]
    fn nothing_outside_the_site_is_served() {
        let site = Site::start();
        for target in ["/missing", "/../private.txt", "/%2e%2e/private.txt", "/..%2fprivate.txt"] {
            assert!(site.get(target).starts_with("HTTP/1.1 404"), "{target}");
        }
    }

    #[test]
    fn a_taken_port_gives_way_to_a_free_one_on_loopback() {
        let other = listen(0).unwrap();
        let taken = other.local_addr().unwrap().port();
        let address = listen_preferring(taken).unwrap().local_addr().unwrap();
        assert_ne!(address.port(), taken);
        assert!(address.ip().is_loopback());
    }

    #[test]
    fn a_port_that_was_asked_for_is_never_swapped() {
        let site = tempfile::tempdir().unwrap();
        fs::write(site.path().join("index.html"), "").unwrap();
        let other = listen(0).unwrap();
        let taken = other.local_addr().unwrap().port();
        let error = serve(site.path(), Some(taken)).unwrap_err();
        assert_eq!(error.to_string(), format!("cannot listen on port {taken}"));
    }

    #[test]
    fn an_unbuilt_site_says_how_to_build_it() {
        let empty = tempfile::tempdir().unwrap();
        let error = serve(empty.path(), None).unwrap_err();
        assert!(error.to_string().contains("cargo xtask build"));
    }
}
