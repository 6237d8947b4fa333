//! A real Kubernetes control plane on loopback, which enforces the `restricted` standard for pods.
//!
//! It has no node, since a kubelet changes its host. So pods are made, and never started.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::service::Process;
use crate::support::{Run, Scratch, finish};
use crate::{free_ports, until};

/// Those that make pods and clear them away.
const CONTROLLERS: &str = "deployment,replicaset,statefulset,job,serviceaccount,garbagecollector,\
                           pvc-protection";

pub(crate) struct ControlPlane {
    daemons: Vec<Process>,
    folder: Scratch,
}

impl ControlPlane {
    pub(crate) fn start() -> ControlPlane {
        let mut plane = ControlPlane {
            daemons: Vec::new(),
            folder: Scratch::new(),
        };
        for program in ["etcd", "kube-apiserver", "kube-controller-manager"] {
            finish(&mut plane.command(&format!("{program} --version"))).exits(0);
        }
        let [store_port, peer_port, port] = free_ports();
        plane.write_credentials(port);

        let store = format!("http://127.0.0.1:{store_port}");
        plane.spawn(&format!(
            "etcd --data-dir etcd --listen-client-urls {store} --advertise-client-urls {store}
             --listen-peer-urls http://127.0.0.1:{peer_port}
             --initial-advertise-peer-urls http://127.0.0.1:{peer_port}
             --initial-cluster default=http://127.0.0.1:{peer_port}"
        ));
        // The reconciler refuses to advertise a loopback address.
        plane.spawn(&format!(
            "kube-apiserver --etcd-servers {store} --endpoint-reconciler-type none
             --bind-address 127.0.0.1 --advertise-address 127.0.0.1 --secure-port {port}
             --tls-cert-file cert.pem --tls-private-key-file key.pem
             --token-auth-file tokens --authorization-mode RBAC
             --service-account-key-file cert.pem --service-account-signing-key-file key.pem
             --service-account-issuer test --service-cluster-ip-range 10.0.0.0/24"
        ));
        until("the API server", || {
            plane.kubectl("get --raw /readyz").code == Some(0)
        });

        plane.kubectl("create namespace plants").exits(0);
        plane
            .kubectl("label namespace plants pod-security.kubernetes.io/enforce=restricted")
            .exits(0);
        plane.spawn(&format!(
            "kube-controller-manager --kubeconfig config --secure-port 0 --leader-elect=false
             --controllers {CONTROLLERS} --flex-volume-plugin-dir plugins"
        ));
        until("the controllers", || {
            plane.kubectl("get serviceaccount default").code == Some(0)
        });
        plane
    }

    fn write_credentials(&self, port: u16) {
        finish(&mut self.command(
            "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem
             -subj /CN=test -addext subjectAltName=IP:127.0.0.1",
        ))
        .exits(0);
        let random = finish(&mut self.command("openssl rand -hex 16")).exits(0);
        let token = random.out.trim();
        self.folder
            .write("tokens", format!("{token},test,test,system:masters"));
        let server = format!("https://127.0.0.1:{port}");
        let configuration = json!({
            "current-context": "test",
            "contexts": [{
                "name": "test",
                "context": { "cluster": "test", "user": "test", "namespace": "plants" },
            }],
            "clusters": [{
                "name": "test",
                "cluster": { "server": server, "certificate-authority": "cert.pem" },
            }],
            "users": [{ "name": "test", "user": { "token": token } }],
        });
        self.folder.write("config", configuration.to_string());
    }

    /// A command, with arguments separated by spaces, for which `kubectl` knows no other cluster.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = Command::new(words.next().unwrap());
        command
            .args(words)
            .current_dir(self.folder.path(""))
            .env("KUBECONFIG", self.folder.path("config"))
            .env("KUBECACHEDIR", self.folder.path("cache"));
        command
    }

    fn spawn(&mut self, line: &str) {
        self.daemons.push(Process::spawn(&mut self.command(line)));
    }

    #[track_caller]
    pub(crate) fn kubectl(&self, line: &str) -> Run {
        finish(&mut self.command(&format!("kubectl {line}")))
    }

    #[track_caller]
    pub(crate) fn get(&self, what: &str) -> Value {
        self.kubectl(&format!("get {what} -o json")).exits(0).json()
    }

    #[track_caller]
    pub(crate) fn list(&self, what: &str) -> Vec<Value> {
        serde_json::from_value(self.get(what)["items"].take()).unwrap()
    }
}

impl Drop for ControlPlane {
    fn drop(&mut self) {
        if std::thread::panicking() {
            for daemon in &self.daemons {
                let log = daemon.log();
                let lines: Vec<&str> = log.lines().collect();
                eprintln!("{}\n", lines[lines.len().saturating_sub(15)..].join("\n"));
            }
        }
    }
}
